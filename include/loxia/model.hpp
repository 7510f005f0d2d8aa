#pragma once

#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace loxia {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class Sense { Minimize, Maximize };

/// The nonlinear cones, with their members in order.
enum class ConeKind {
  SecondOrder,         ///< (r, t): r >= |t|
  RotatedSecondOrder,  ///< (r, s, t): 2 r s >= |t|^2 with r, s >= 0
  Exponential,         ///< (r, s, t): r >= s exp(t / s) with s >= 0
  DualExponential,     ///< (u, v, w): e u >= -w exp(v / w) with w <= 0
  Power,               ///< (p, t): prod p_i^a_i >= |t|, where a is `weights` over their sum
  DualPower,           ///< (p, t): prod (p_i / a_i)^a_i >= |t|
  Psd,                 ///< A symmetric matrix: its lower triangle row by row, unscaled
};

/// The name of a cone kind in messages and logs, such as "second-order".
std::string_view to_string(ConeKind kind);

struct Term {
  int variable = 0;
  double coefficient = 0;
  bool operator==(const Term&) const = default;
};

/// The sum of `terms` and `constant`.
struct Affine {
  std::vector<Term> terms;
  double constant = 0;
  bool operator==(const Affine&) const = default;
};

struct Variable {
  double lower = -kInfinity;
  double upper = kInfinity;
  double cost = 0;
  bool integer = false;
  std::string name;
  bool operator==(const Variable&) const = default;
};

/// lower <= sum of terms <= upper.
struct Row {
  std::vector<Term> terms;
  double lower = -kInfinity;
  double upper = kInfinity;
  std::string name;
  bool operator==(const Row&) const = default;
};

/// The vector of `members` lies in a cone.
struct ConeConstraint {
  ConeKind kind = ConeKind::SecondOrder;
  std::vector<Affine> members;
  std::vector<double> weights;  ///< Power cones only: one positive weight per base.
  std::string name;
  bool operator==(const ConeConstraint&) const = default;
};

/// coefficient * x[first] * x[second] in the objective.
struct QuadraticTerm {
  int first = 0;
  int second = 0;
  double coefficient = 0;
  bool operator==(const QuadraticTerm&) const = default;
};

/// A mixed-integer conic problem.
///
/// Every change is validated: a NaN, an unknown variable or a cone of impossible size throws
/// `InputError` and leaves the model as it was. Terms are stored sorted by variable, with repeats
/// summed and zeros dropped. Crossed bounds are legal, and make the model infeasible.
class Model {
 public:
  /// Each `add_` function returns the index of the new item.
  int add_variable(Variable variable);
  int add_row(Row row);
  int add_cone(ConeConstraint cone);

  void set_bounds(int variable, double lower, double upper);
  void set_integer(int variable, bool integer);
  void set_cost(int variable, double cost);
  void set_sense(Sense sense) { sense_ = sense; }
  void set_objective_constant(double constant);
  /// The quadratic terms together must be convex when minimizing and concave when maximizing;
  /// `solve` throws `InputError` otherwise.
  void add_quadratic_term(QuadraticTerm term);

  std::span<const Variable> variables() const { return variables_; }
  std::span<const Row> rows() const { return rows_; }
  std::span<const ConeConstraint> cones() const { return cones_; }
  std::span<const QuadraticTerm> quadratic_terms() const { return quadratic_terms_; }
  Sense sense() const { return sense_; }
  double objective_constant() const { return objective_constant_; }

  /// The given name, or x7, r7 or k7 for item 7 without one.
  std::string variable_name(int variable) const;
  std::string row_name(int row) const;
  std::string cone_name(int cone) const;

  bool operator==(const Model&) const = default;

 private:
  Variable& variable_at(int variable);

  std::vector<Variable> variables_;
  std::vector<Row> rows_;
  std::vector<ConeConstraint> cones_;
  std::vector<QuadraticTerm> quadratic_terms_;
  Sense sense_ = Sense::Minimize;
  double objective_constant_ = 0;
};

}  // namespace loxia
