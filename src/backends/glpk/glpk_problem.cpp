#include "backends/glpk/glpk_problem.hpp"

#include <cmath>
#include <vector>

namespace loxia {
namespace {

// The branch and cut has no setting for this tolerance, but applies it to the scaled rows.
constexpr double kGlpkFeasibilityTolerance = 1e-7;

int glpk_range_type(double lower, double upper) {
  if (lower == upper) return GLP_FX;
  if (lower == -kInfinity) return upper == kInfinity ? GLP_FR : GLP_UP;
  return upper == kInfinity ? GLP_LO : GLP_DB;
}

}  // namespace

GlpkProblem::Session::Session() : is_ours(glp_init_env() == 0) {
  glp_term_hook([](void* /*info*/, const char* /*text*/) { return 1; }, nullptr);
  glp_error_hook([](void* /*info*/) { throw GlpkFailure(); }, nullptr);
}

// After an error, freeing everything is the only call that GLPK allows.
GlpkProblem::Session::~Session() {
  if (is_ours || glp_at_error() != 0) {
    glp_free_env();
    return;
  }
  glp_term_hook(nullptr, nullptr);
  glp_error_hook(nullptr, nullptr);
}

GlpkProblem::GlpkProblem(const Model& model, double tolerance)
    : problem_(glp_create_prob()),
      row_scale_(std::exp2(std::ceil(std::log2(kGlpkFeasibilityTolerance / tolerance)))) {
  glp_set_obj_coef(problem_, 0, model.objective_constant());
  for (const Variable& variable : model.variables()) {
    const int j = glp_add_cols(problem_, 1);
    glp_set_col_bnds(problem_, j, glpk_range_type(variable.lower, variable.upper), variable.lower,
                     variable.upper);
    glp_set_obj_coef(problem_, j, variable.cost);
    if (variable.integer) glp_set_col_kind(problem_, j, GLP_IV);
    glp_set_sjj(problem_, j, 1 / row_scale_);
  }
  for (const Row& row : model.rows()) add_row(row);
}

GlpkProblem::~GlpkProblem() {
  if (glp_at_error() == 0) glp_delete_prob(problem_);
}

void GlpkProblem::add_row(const Row& row) {
  std::vector<int> columns{0};
  std::vector<double> values{0};
  for (const Term& term : row.terms) {
    columns.push_back(term.variable + 1);
    values.push_back(term.coefficient);
  }
  const int i = glp_add_rows(problem_, 1);
  glp_set_row_bnds(problem_, i, glpk_range_type(row.lower, row.upper), row.lower, row.upper);
  glp_set_mat_row(problem_, i, static_cast<int>(row.terms.size()), columns.data(), values.data());
  glp_set_rii(problem_, i, row_scale_);
}

}  // namespace loxia
