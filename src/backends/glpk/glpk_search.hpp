#pragma once

#include <exception>
#include <vector>

#include "backends/glpk/glpk_problem.hpp"
#include "loxia/mip_solver.hpp"

namespace loxia {

/// One run of GLPK's branch and cut.
class GlpkSearch {
 public:
  GlpkSearch(const Model& model, const MipSettings& settings, const MipCallbacks& callbacks);

  /// Throws `GlpkFailure` after an internal error of GLPK.
  MipSolution run();

 private:
  MipStatus solve_root();
  MipStatus branch_and_cut();

  static void receive(glp_tree* tree, void* data);
  void branch(glp_tree* tree);
  void generate_rows(glp_tree* tree);
  bool add_violated(std::span<const Row> rows, double tolerance);
  void offer_point(glp_tree* tree);
  void record_point();
  void check_limits(glp_tree* tree, bool refresh_bound);
  double incumbent_value() const;

  const Model& model_;
  const MipSettings& settings_;
  const MipCallbacks& callbacks_;
  GlpkProblem problem_;
  MipSolution solution_;
  MipStatus stop_reason_ = MipStatus::Limit;
  std::exception_ptr exception_;
  std::vector<double> start_;
  std::vector<double> x_;  ///< Of the latest LP.
  /// GLPK forgets a lazy row outside the subtree that it was added in.
  std::vector<Row> lazy_rows_;
  std::vector<char> has_pseudocosts_;  ///< By GLPK's column number.
  std::int64_t branchings_ = 0;
  std::int64_t calls_since_bound_ = 0;
};

}  // namespace loxia
