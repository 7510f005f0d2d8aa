#include "disguises/traps.hpp"

#include <algorithm>
#include <utility>

#include "support/draft.hpp"
#include "support/spellings.hpp"

namespace loxia::test {
namespace {

std::vector<double> sorted_values(const Model& model,
                                  const std::function<double(std::span<const double>)>& value) {
  const auto variables = model.variables();
  std::vector<double> x;
  while (x.size() < variables.size() && variables[x.size()].integer)
    x.push_back(variables[x.size()].lower);
  std::vector<double> values;
  for (std::size_t j = 0; j < x.size();) {
    values.push_back(value(x));
    for (j = 0; j < x.size() && ++x[j] > variables[j].upper; ++j) x[j] = variables[j].lower;
  }
  std::ranges::sort(values);
  return values;
}

}  // namespace

Trap enumerated_trap(const Model& model, std::function<double(std::span<const double>)> worth) {
  Draft draft(model);
  spell_bounds_as_rows(draft);
  const double best = sorted_values(model, worth).front();
  return {draft.model(), best, std::move(worth)};
}

double limit_between_points(const Model& model,
                            const std::function<double(std::span<const double>)>& value) {
  const std::vector<double> values = sorted_values(model, value);
  std::size_t widest = values.size() / 10;
  for (std::size_t k = widest; k < values.size() * 3 / 10; ++k) {
    if (values[k + 1] - values[k] > values[widest + 1] - values[widest]) widest = k;
  }
  return (values[widest] + values[widest + 1]) / 2;
}

}  // namespace loxia::test
