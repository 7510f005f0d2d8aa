#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/problem.hpp"

// A point y of a second-order or rotated cone has z'y >= 0 for every z on the cone's boundary, and
// z'y = 0 only on one ray. So if rows and bounds say z'y <= 0, as r = t does for r >= |(t, u)|, the
// cone is that ray. It then has no interior, and a solver that violates it by e moves u by sqrt e.

namespace loxia {

/// The members of a cone are `direction` times the member `kept`, which is nonnegative.
struct BoundaryRay {
  int kept = 0;
  std::vector<double> direction;

  /// The proof: z'y + the sum of multiplier * (row - side) is at most zero over the box, where a
  /// positive multiplier goes with the lower side.
  std::vector<double> z;
  std::vector<Entry> rows;
};

/// Tries bounds alone, short sums of rows, and members that share a column. The sums are chosen
/// once, so that a box costs little.
class RayFinder {
 public:
  /// `column_rows` is the transpose of the problem's rows.
  RayFinder(const Problem& problem, const SparseRows& column_rows);

  /// False if this finds no ray that the cone is confined to within the box.
  bool find(int cone, std::span<const double> lower, std::span<const double> upper,
            BoundaryRay& ray);

 private:
  /// The entry of z that cancels a column.
  struct Match {
    int member = 0;
    int column = 0;
    double z = 0;
  };

  struct Candidate {
    std::vector<Entry> rows;
    std::vector<Match> matches;
  };

  class Collector;

  bool propose(const Candidate& candidate, double sign, BoundaryRay& ray) const;
  bool is_proof(const ConeBlock& block, const BoundaryRay& ray);

  const Problem& problem_;
  std::vector<std::vector<Candidate>> candidates_;  ///< By cone.
  std::span<const double> lower_;
  std::span<const double> upper_;
  std::vector<double> corner_;
  SparseAccumulator sum_;
  std::vector<double> sizes_;  ///< Of the terms of `sum_`.
};

}  // namespace loxia
