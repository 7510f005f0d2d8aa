#include "presolve/form.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "presolve/numerics.hpp"

namespace loxia::reduction {

bool is_cancelled(double difference, double size) {
  return std::abs(difference) <=
         std::max(kRoundOffShare * std::abs(size),
                  std::min(tolerance::kCancellation * std::abs(size), kNegligible));
}

double add_coefficients(double a, double b) { return is_cancelled(a + b, a) ? 0 : a + b; }

double add_constants(double a, double b) {
  return std::abs(a + b) < std::min(kLastDigits * std::abs(a), kNegligible) ? 0 : a + b;
}

double sum_noise(double a, double b) {
  if (a == 0 || b == 0 || !std::isfinite(a + b)) return 0;
  const double moved = is_exact(a) && is_exact(b) ? 0 : std::min(std::abs(a), std::abs(b));
  return 2 * kLastDigits * moved + std::abs(split_sum(a, b).lost);
}

std::vector<Entry> homogenized(Form form) {
  if (form.constant != 0) form.entries.push_back({std::numeric_limits<int>::max(), form.constant});
  return std::move(form.entries);
}

Form operator*(double scale, Form form) {
  if (scale == 0) return {};
  for (Entry& e : form.entries) e.value *= scale;
  form.constant *= scale;
  form.noise *= std::abs(scale);
  return form;
}

Form operator+(const Form& a, const Form& b) {
  Form sum{{},
           add_constants(a.constant, b.constant),
           a.noise + b.noise + sum_noise(a.constant, b.constant)};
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
