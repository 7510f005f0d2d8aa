#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/box_solver.hpp"
#include "loxia/options.hpp"
#include "oa/cut.hpp"
#include "oa/formulation.hpp"

namespace loxia {

/// Which cuts an outer approximation uses, and how certificates become cuts.
struct CutSettings {
  bool initial = true;
  bool certificates = true;
  bool separation = true;
  bool disaggregate = true;
  bool extend = true;
  bool scale = true;
  double lp_tolerance = 0;
  double relative_gap = 0;
  double absolute_gap = 0;

  explicit CutSettings(const Options& options);
};

/// Makes the K* cuts z'(members x + constant) >= 0 of a formulation, over its lifted columns. Every
/// cut is valid for the whole problem. The functions append to `cuts`.
class ConeCuts {
 public:
  ConeCuts(const Formulation& formulation, const CutSettings& settings);

  /// The fixed first approximation of one cone, less what the bounds imply.
  void initial_cuts(int cone, std::vector<Cut>& cuts);

  /// The cuts of a subproblem's dual solution or dual ray. They are scaled so that an LP which
  /// violates each by its tolerance still sees the subproblem's box as infeasible, or its bound to
  /// within the gap.
  void certificate_cuts(const BoxResult& certificate, std::vector<Cut>& cuts);

  /// Cuts that the lifted point x violates, for one cone if its violation exceeds `tolerance`.
  void separation_cuts(int cone, std::span<const double> x, double tolerance,
                       std::vector<Cut>& cuts);
  /// Cuts that stop an LP's ray.
  void ray_cuts(std::span<const double> direction, std::vector<Cut>& cuts);

  int cone_count() const { return static_cast<int>(formulation_.original().cones.size()); }
  /// Counted work since the last call.
  std::int64_t take_work();
  std::int64_t pending_work() const { return work_; }

 private:
  struct MemberSize {
    double largest = 0;    ///< Of its coefficients on columns that can move.
    double magnitude = 0;  ///< The sum of its terms' magnitudes over the bounds.
    double fixed = 0;      ///< The part of that from its constant and its fixed columns.
  };

  bool make_cut(SparseView ray, Cut& cut);
  void lift_rays(int cone);
  void keep_violated(std::span<const double> x, bool is_direction, std::vector<Cut>& cuts);
  double certificate_scale(const BoxResult& certificate) const;
  void add_aggregated_cut(std::span<const double> duals, double scale, std::vector<Cut>& cuts);
  void add_scaled(Cut cut, double scale, std::vector<Cut>& cuts) const;

  const Formulation& formulation_;
  CutSettings settings_;
  std::vector<Interval> ranges_;          ///< Of the original members.
  std::vector<MemberSize> member_sizes_;  ///< Of the lifted problem.
  std::vector<double> values_;
  std::vector<double> violations_;
  SparseRows rays_;
  SparseRows lifted_rays_;
  SparseAccumulator sum_;
  std::int64_t work_ = 0;
};

}  // namespace loxia
