#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "context/subproblems.hpp"
#include "oa/cone_cuts.hpp"

namespace loxia {

/// Constraints for an outer approximation, over the lifted columns.
struct Refinement {
  std::vector<Cut> cuts;
  std::vector<ConeConstraint> cones;  ///< Only if the approximation is a MISOCP.
};

/// The conic side of the methods iterative and mip-driven. It turns the integer points of an outer
/// approximation into feasible points, which go to the incumbent, and into new constraints.
class Refiner {
 public:
  Refiner(const Problem& problem, const Environment& environment, Incumbent& incumbent);

  const Formulation& formulation() const { return formulation_; }
  const CutSettings& settings() const { return settings_; }

  /// The initial cuts, and the cones that a MISOCP keeps.
  void add_initial(Refinement& found);
  /// Solves the continuous relaxation and returns its bound, unless certificates are off.
  double relax(Refinement& found);

  /// For new integers, solves their subproblem and adds its certificate. If that does not cut x
  /// off, adds separation cuts, or offers x itself when it is feasible. Returns whether x is cut
  /// off.
  bool refine(std::span<const double> x, Refinement& found);
  /// The certificate cuts found earlier for the integers of x that x violates.
  std::vector<Cut> recall(std::span<const double> x) const;
  /// The user's lazy rows that x violates.
  std::vector<Cut> violated_lazy_rows(std::span<const double> x);
  /// Cuts that stop a ray of the approximation.
  std::vector<Cut> ray_cuts(std::span<const double> direction);

  /// The incumbent over the lifted columns; empty if it is not feasible for this problem.
  std::vector<double> lifted_incumbent() const;
  /// How many assignments of the integers have been seen.
  std::size_t assignment_count() const { return visits_.size(); }
  /// Whether a conic solve has found an improving ray.
  bool found_ray() const { return found_ray_; }

 private:
  struct Visit {
    double bound = -kInfinity;  ///< Of the subproblem.
    std::vector<Cut> cuts;      ///< Of its certificate, if the MIP solver may forget them.
  };

  std::vector<double> assignment_of(std::span<const double> x) const;
  bool cuts_off(const Cut& cut, std::span<const double> x) const;
  bool is_kept(const ConeBlock& block) const;
  void add_certificate(const BoxResult& certificate, Refinement& found);
  void separate(std::span<const double> x, const Visit& visit, Refinement& found);

  const Problem& problem_;
  Incumbent& incumbent_;
  CutSettings settings_;
  GapRule gap_;
  bool misocp_;
  bool remembers_cuts_;
  Formulation formulation_;
  ConeCuts cone_cuts_;
  Subproblems subproblems_;
  Statistic& certificate_counter_;
  Statistic& separation_counter_;
  std::map<std::vector<double>, Visit> visits_;
  bool found_ray_ = false;
};

}  // namespace loxia
