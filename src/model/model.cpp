#include "loxia/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "cones/family.hpp"
#include "loxia/error.hpp"

namespace loxia {
namespace {

// Names an item in a message without building the text until it is needed.
struct Item {
  std::string_view kind;
  std::size_t index;
  std::string_view name;

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(name.empty() ? fmt::format("{} {}: {}", kind, index, cause)
                                  : fmt::format("{} {} ({}): {}", kind, index, name, cause));
  }
  void require_finite(double value, std::string_view what) const {
    if (!std::isfinite(value)) refuse(fmt::format("{} is {}", what, value));
  }
  void require_limits(double lower, double upper) const {
    if (!(lower < kInfinity)) refuse(fmt::format("the lower bound is {}", lower));
    if (!(upper > -kInfinity)) refuse(fmt::format("the upper bound is {}", upper));
  }
  void require_variable(int variable, std::size_t count) const {
    if (variable < 0 || variable >= count) {
      refuse(fmt::format("variable {} does not exist; the model has {}", variable, count));
    }
  }
};

void normalize_terms(std::vector<Term>& terms, std::size_t variable_count, const Item& item) {
  const auto by_variable = [](const Term& a, const Term& b) { return a.variable < b.variable; };
  if (!std::is_sorted(terms.begin(), terms.end(), by_variable)) {
    std::stable_sort(terms.begin(), terms.end(), by_variable);
  }
  std::size_t kept = 0;
  for (std::size_t k = 0; k < terms.size();) {
    Term sum{terms[k].variable, 0};
    item.require_variable(sum.variable, variable_count);
    for (; k < terms.size() && terms[k].variable == sum.variable; ++k) {
      sum.coefficient += terms[k].coefficient;
    }
    if (!std::isfinite(sum.coefficient)) {
      item.refuse(
          fmt::format("the coefficient of variable {} is {}", sum.variable, sum.coefficient));
    }
    if (sum.coefficient != 0) terms[kept++] = sum;
  }
  terms.resize(kept);
}

void validate_shape(const ConeConstraint& cone, const Item& item) {
  const int size = static_cast<int>(cone.members.size());
  const auto [name, family] = kind_info(cone.kind);
  if (family == nullptr) return item.refuse("unknown kind of cone");
  const bool weighted = family->has_weights();
  if (weighted == cone.weights.empty()) {
    item.refuse(weighted ? "a power cone needs weights" : "only power cones have weights");
  }
  for (const double weight : cone.weights) {
    if (!(weight > 0)) item.refuse(fmt::format("the weight {} is not positive", weight));
  }
  item.require_finite(std::accumulate(cone.weights.begin(), cone.weights.end(), 0.0),
                      "the sum of the weights");
  if (!family->takes(size, static_cast<int>(cone.weights.size())))
    item.refuse(fmt::format("{} cones need {}, not {}", name, family->needs(), size));
}

std::string name_or_number(const std::string& name, char prefix, int index) {
  return name.empty() ? fmt::format("{}{}", prefix, index) : name;
}

}  // namespace

std::string_view to_string(ConeKind kind) { return kind_info(kind).name; }

int Model::add_variable(Variable variable) {
  const Item item{"variable", variables_.size(), variable.name};
  item.require_limits(variable.lower, variable.upper);
  item.require_finite(variable.cost, "the cost");
  variables_.push_back(std::move(variable));
  return static_cast<int>(item.index);
}

int Model::add_row(Row row) {
  const Item item{"row", rows_.size(), row.name};
  item.require_limits(row.lower, row.upper);
  normalize_terms(row.terms, variables_.size(), item);
  rows_.push_back(std::move(row));
  return static_cast<int>(item.index);
}

int Model::add_cone(ConeConstraint cone) {
  const Item item{"cone", cones_.size(), cone.name};
  validate_shape(cone, item);
  for (Affine& member : cone.members) {
    item.require_finite(member.constant, "the constant of a member");
    normalize_terms(member.terms, variables_.size(), item);
  }
  cones_.push_back(std::move(cone));
  return static_cast<int>(item.index);
}

Variable& Model::variable_at(int variable) {
  if (variable < 0 || variable >= variables_.size()) {
    throw InputError(
        fmt::format("variable {} does not exist; the model has {}", variable, variables_.size()));
  }
  return variables_[variable];
}

void Model::set_bounds(int variable, double lower, double upper) {
  Variable& target = variable_at(variable);
  Item{"variable", static_cast<std::size_t>(variable), target.name}.require_limits(lower, upper);
  target.lower = lower;
  target.upper = upper;
}

void Model::set_integer(int variable, bool integer) { variable_at(variable).integer = integer; }

void Model::set_cost(int variable, double cost) {
  Variable& target = variable_at(variable);
  Item{"variable", static_cast<std::size_t>(variable), target.name}.require_finite(cost,
                                                                                   "the cost");
  target.cost = cost;
}

void Model::set_objective_constant(double constant) {
  if (!std::isfinite(constant)) {
    throw InputError(fmt::format("the objective constant is {}", constant));
  }
  objective_constant_ = constant;
}

void Model::add_quadratic_term(QuadraticTerm term) {
  const Item item{"quadratic term", quadratic_terms_.size(), {}};
  item.require_variable(term.first, variables_.size());
  item.require_variable(term.second, variables_.size());
  item.require_finite(term.coefficient, "the coefficient");
  if (term.coefficient != 0) quadratic_terms_.push_back(term);
}

std::string Model::variable_name(int variable) const {
  return name_or_number(variables_.at(variable).name, 'x', variable);
}

std::string Model::row_name(int row) const { return name_or_number(rows_.at(row).name, 'r', row); }

std::string Model::cone_name(int cone) const {
  return name_or_number(cones_.at(cone).name, 'k', cone);
}

}  // namespace loxia
