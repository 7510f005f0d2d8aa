#include "presolve/form.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "presolve/numerics.hpp"

namespace loxia::reduction {

double add_coefficients(double a, double b) {
  return std::abs(a + b) <= tolerance::kCancellation * std::abs(a) ? 0 : a + b;
}

double add_constants(double a, double b) {
  return std::abs(a + b) < kLastDigits * std::abs(a) ? 0 : a + b;
}

std::vector<Entry> homogenized(Form form) {
  if (form.constant != 0) form.entries.push_back({std::numeric_limits<int>::max(), form.constant});
  return std::move(form.entries);
}

Form operator*(double scale, Form form) {
  if (scale == 0) return {};
  for (Entry& e : form.entries) e.value *= scale;
  form.constant *= scale;
  return form;
}

Form operator+(const Form& a, const Form& b) {
  Form sum{{}, add_constants(a.constant, b.constant)};
  sum.entries.reserve(a.size() + b.size());
  auto next = b.entries.begin();
  for (Entry e : a.entries) {
    while (next != b.entries.end() && next->index < e.index) sum.entries.push_back(*next++);
    if (next != b.entries.end() && next->index == e.index) {
      e.value = add_coefficients(e.value, (next++)->value);
    }
    if (e.value != 0) sum.entries.push_back(e);
  }
  sum.entries.insert(sum.entries.end(), next, b.entries.end());
  return sum;
}

}  // namespace loxia::reduction
