#include "pipeline/starts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "loxia/error.hpp"
#include "model/sense.hpp"
#include "pipeline/mixed_integer.hpp"

namespace loxia {
namespace {

constexpr std::int64_t kCompletionNodes = 500;

void validate_start(const Model& model, std::span<const double> start, std::size_t index) {
  if (start.size() != model.variables().size()) {
    throw InputError(fmt::format("start {} has {} values, but the model has {} variables", index,
                                 start.size(), model.variables().size()));
  }
  for (int j = 0; j < start.size(); ++j) {
    if (!std::isinf(start[j])) continue;
    throw InputError(fmt::format("start {}: the value of variable {} is {}", index,
                                 model.variable_name(j), start[j]));
  }
}

// False if the start gives no integer value, or one outside its bounds.
bool fix_integers(std::span<const double> start, Problem& problem) {
  bool any = false;
  for (int j = 0; j < start.size(); ++j) {
    if (!problem.integer[j] || std::isnan(start[j])) continue;
    const double value = std::round(start[j]);
    if (value < problem.lower[j] || value > problem.upper[j]) return false;
    problem.lower[j] = problem.upper[j] = value;
    any = true;
  }
  return any;
}

}  // namespace

void try_starts(const Model& model, const ScaledForm& scaled, const Environment& environment,
                Incumbent& incumbent) {
  const std::vector<std::vector<double>>& starts = environment.hooks.starts;
  for (std::size_t k = 0; k < starts.size(); ++k) validate_start(model, starts[k], k);
  for (std::size_t k = 0; k < starts.size(); ++k) {
    const double before = incumbent.value();
    const std::vector<double> start = scaled.scaled_point(starts[k]);
    std::string note;
    if (std::ranges::none_of(starts[k], [](double value) { return std::isnan(value); }) &&
        incumbent.offer(start, "start") == Verdict::Infeasible) {
      const std::string worst = check(model, starts[k]).worst;
      note =
          fmt::format("; as given it violates {}", worst.empty() ? "a constraint" : "the " + worst);
    }
    if (Problem fixed = scaled.problem(); fix_integers(start, fixed)) {
      solve_auxiliary(fixed, environment, incumbent, kCompletionNodes);
    }
    const double unit = minimization_sign(model.sense()) * scaled.objective_unit();
    environment.reporter.line(
        incumbent.value() < before
            ? fmt::format("Start {}:    objective {:.9g}{}", k, unit * incumbent.value(), note)
            : fmt::format("Start {}:    gave no better point{}", k, note));
  }
}

}  // namespace loxia
