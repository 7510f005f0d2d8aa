#pragma once

#include <memory>
#include <span>
#include <vector>

#include "context/incumbent.hpp"
#include "oa/cone_cuts.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {

/// All the cuts that stand in for a problem's cones and lazy rows in the tree's LP: K* cuts, and
/// the stronger ones that integrality allows for some cones.
class ConeSeparation {
 public:
  ConeSeparation(const Problem& problem, const Environment& environment, Incumbent& incumbent);

  const Formulation& formulation() const { return formulation_; }

  // Each appends to `cuts`.
  void initial_cuts(std::vector<Cut>& cuts);
  void certificate_cuts(const BoxResult& certificate, std::vector<Cut>& cuts);
  void separate(OuterLp& lp, std::span<const double> x, double tolerance, std::vector<Cut>& cuts);
  void ray_cuts(std::span<const double> direction, std::vector<Cut>& cuts);

 private:
  struct CountedSeparator {
    std::unique_ptr<Separator> separator;
    Statistic& counter;
  };

  bool must_stop() const;

  const Environment& environment_;
  Incumbent& incumbent_;
  CutSettings settings_;
  /// Cones that a separator describes exactly at integral points, so that they need no K* cuts.
  std::vector<char> replaced_;
  Formulation formulation_;
  ConeCuts cone_cuts_;
  std::vector<CountedSeparator> separators_;
  Statistic& separation_counter_;
  Statistic& certificate_counter_;
};

}  // namespace loxia
