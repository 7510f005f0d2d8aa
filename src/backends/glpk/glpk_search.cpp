#include "backends/glpk/glpk_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/tolerances.hpp"

namespace loxia {
namespace {

constexpr int kPivotsBetweenPolls = 500;
// The bound costs a pass over the open nodes, so it is taken once per call for each so many.
constexpr int kOpenNodesPerCall = 100;
// GLPK prunes a node that comes this close to its incumbent, relative to 1 + |objective|.
constexpr double kGlpkPruningTolerance = 1e-10;
// A forgotten row returns to a fractional node only if it is violated by this much.
constexpr double kRecalledViolation = 1e-6;
constexpr std::size_t kMostGlpkPoints = 20;
constexpr std::int64_t kMostCopiedEntries = 1'000'000;

double row_violation(const Row& row, std::span<const double> x) {
  double activity = 0;
  for (const Term& term : row.terms) activity += term.coefficient * x[term.variable];
  return std::max(row.lower - activity, activity - row.upper);
}

// Looser than GLPK's own test, so that it accepts no point unseen.
bool looks_integral(const Model& model, std::span<const double> x) {
  for (int j = 0; j < x.size(); ++j) {
    const Variable& variable = model.variables()[j];
    const double value = std::clamp(x[j], variable.lower, variable.upper);
    if (variable.integer && std::abs(value - std::round(value)) > tolerance::kIntegrality) {
      return false;
    }
  }
  return true;
}

int whole_milliseconds(double seconds) {
  return static_cast<int>(
      std::min<double>(std::ceil(1e3 * seconds) + 1, std::numeric_limits<int>::max()));
}

}  // namespace

GlpkSearch::GlpkSearch(const Model& model, const MipSettings& settings,
                       const MipCallbacks& callbacks)
    : model_(model),
      settings_(settings),
      callbacks_(callbacks),
      problem_(model, settings.feasibility_tolerance),
      start_(settings.start) {}

MipSolution GlpkSearch::run() {
  solution_.status = solve_root();
  if (solution_.status == MipStatus::Optimal) solution_.status = branch_and_cut();
  if (exception_) std::rethrow_exception(exception_);
  if (incumbent_value() < kInfinity) record_point();
  std::ranges::reverse(solution_.points);
  if (solution_.points.size() > kMostGlpkPoints) solution_.points.resize(kMostGlpkPoints);
  return std::move(solution_);
}

MipStatus GlpkSearch::solve_root() {
  glp_smcp parameters;
  glp_init_smcp(&parameters);
  parameters.msg_lev = GLP_MSG_OFF;
  parameters.meth = GLP_DUALP;
  parameters.it_lim = kPivotsBetweenPolls;
  int code = glp_simplex(problem_.get(), &parameters);
  for (; code == GLP_EITLIM; code = glp_simplex(problem_.get(), &parameters)) {
    if (callbacks_.stop(-kInfinity, 0)) return MipStatus::Limit;
  }
  if (code != 0) return MipStatus::Failed;
  if (glp_get_status(problem_.get()) == GLP_NOFEAS) return MipStatus::Infeasible;
  if (glp_get_dual_stat(problem_.get()) == GLP_NOFEAS) return MipStatus::Unbounded;
  if (glp_get_status(problem_.get()) != GLP_OPT) return MipStatus::Failed;
  solution_.bound = glp_get_obj_val(problem_.get());
  return MipStatus::Optimal;
}

MipStatus GlpkSearch::branch_and_cut() {
  glp_iocp parameters;
  glp_init_iocp(&parameters);
  parameters.msg_lev = GLP_MSG_OFF;
  parameters.cb_func = &GlpkSearch::receive;
  parameters.cb_info = this;
  parameters.tol_int = settings_.integrality_tolerance;
  parameters.tol_obj = kGlpkPruningTolerance;
  parameters.tm_lim = whole_milliseconds(settings_.time_limit);
  parameters.br_tech = GLP_BR_PCH;
  parameters.mir_cuts = GLP_ON;
  parameters.cov_cuts = GLP_ON;
  // Rounded points would bypass the lazy rows.
  parameters.sr_heur = callbacks_.lazy_rows ? GLP_OFF : GLP_ON;
  const int code = glp_intopt(problem_.get(), &parameters);
  if (code == GLP_ESTOP) return stop_reason_;
  if (code != 0) return code == GLP_ETMLIM ? MipStatus::Limit : MipStatus::Failed;
  const double best = incumbent_value();
  if (best == kInfinity) return MipStatus::Infeasible;
  solution_.bound = best - kGlpkPruningTolerance * (1 + std::abs(best));
  return MipStatus::Optimal;
}

void GlpkSearch::receive(glp_tree* tree, void* data) {
  auto& self = *static_cast<GlpkSearch*>(data);
  if (self.exception_) return;
  try {
    const int reason = glp_ios_reason(tree);
    if (reason == GLP_IROWGEN && self.callbacks_.lazy_rows) self.generate_rows(tree);
    if (reason == GLP_IHEUR) self.offer_point(tree);
    if (reason == GLP_IBRANCH) self.branch(tree);
    if (reason == GLP_IBINGO) self.record_point();
    self.check_limits(tree, false);
  } catch (const GlpkFailure&) {
    throw;
  } catch (...) {
    self.exception_ = std::current_exception();
    glp_ios_terminate(tree);
  }
}

// GLPK starts a column's pseudocosts on two copies of the LP, and obeys no limit meanwhile. Where
// that would take long, the most fractional column is taken instead.
void GlpkSearch::branch(glp_tree* tree) {
  ++branchings_;
  glp_prob* lp = problem_.get();
  has_pseudocosts_.resize(glp_get_num_cols(lp) + 1);
  std::vector<int> unknown;
  for (int j = 1; j < has_pseudocosts_.size(); ++j) {
    if (!has_pseudocosts_[j] && glp_ios_can_branch(tree, j) != 0) unknown.push_back(j);
  }
  const std::int64_t size = glp_get_num_nz(lp) + glp_get_num_rows(lp) + glp_get_num_cols(lp);
  if (std::ssize(unknown) * size <= kMostCopiedEntries) {
    for (const int j : unknown) has_pseudocosts_[j] = 1;
    return;
  }
  const auto fractionality = [&](int j) {
    return std::abs(std::remainder(glp_get_col_prim(lp, j), 1));
  };
  glp_ios_branch_upon(tree, std::ranges::max(unknown, {}, fractionality), GLP_NO_BRNCH);
}

bool GlpkSearch::add_violated(std::span<const Row> rows, double tolerance) {
  bool added = false;
  for (const Row& row : rows) {
    if (row_violation(row, x_) <= tolerance) continue;
    problem_.add_row(row);
    added = true;
  }
  return added;
}

void GlpkSearch::generate_rows(glp_tree* tree) {
  std::vector<double> x(model_.variables().size());
  for (int j = 0; j < x.size(); ++j) x[j] = glp_get_col_prim(problem_.get(), j + 1);
  // If the last rows did not move the LP, adding them again would never end.
  const bool moved = x != x_;
  x_ = std::move(x);
  if (moved && add_violated(lazy_rows_, kRecalledViolation)) return;
  if (!looks_integral(model_, x_)) return;
  std::vector<Row> rows = callbacks_.lazy_rows(x_);
  add_violated(rows, 0);
  std::ranges::move(rows, std::back_inserter(lazy_rows_));
  check_limits(tree, true);
}

void GlpkSearch::offer_point(glp_tree* tree) {
  std::vector<double> x = callbacks_.heuristic ? callbacks_.heuristic() : std::vector<double>();
  if (x.empty()) x = std::exchange(start_, {});
  if (x.empty()) return;
  x.insert(x.begin(), 0);
  glp_ios_heur_sol(tree, x.data());
}

void GlpkSearch::record_point() {
  std::vector<double> x(model_.variables().size());
  for (int j = 0; j < x.size(); ++j) x[j] = glp_mip_col_val(problem_.get(), j + 1);
  if (solution_.points.empty() || solution_.points.back() != x) {
    solution_.points.push_back(std::move(x));
  }
}

double GlpkSearch::incumbent_value() const {
  const int status = glp_mip_status(problem_.get());
  return status == GLP_OPT || status == GLP_FEAS ? glp_mip_obj_val(problem_.get()) : kInfinity;
}

void GlpkSearch::check_limits(glp_tree* tree, bool refresh_bound) {
  int open = 0;
  int created = 0;
  glp_ios_tree_size(tree, &open, nullptr, &created);
  // When one branch is hopeless GLPK stays in the node, and may do so without end.
  const std::int64_t finished = std::max<std::int64_t>(created - open, branchings_);
  solution_.nodes = finished + (glp_ios_curr_node(tree) != 0 ? 1 : 0);
  const double best = incumbent_value();
  if (open > 0 && (refresh_bound || ++calls_since_bound_ * kOpenNodesPerCall >= open)) {
    calls_since_bound_ = 0;
    const double least = glp_ios_node_bound(tree, glp_ios_best_node(tree));
    solution_.bound = std::min(best, std::max(solution_.bound, least));
  }
  const bool closed =
      best < kInfinity &&
      best - solution_.bound <= std::max(settings_.abs_gap, settings_.rel_gap * std::abs(best));
  if (closed) stop_reason_ = MipStatus::Optimal;
  if (callbacks_.stop(solution_.bound, solution_.nodes) || closed ||
      finished >= settings_.node_limit) {
    glp_ios_terminate(tree);
  }
}

}  // namespace loxia
