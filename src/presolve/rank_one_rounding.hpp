#pragma once

#include <optional>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// A relaxation of a problem, in the same columns, that differs from it in some PSD blocks.
struct RoundedProblem {
  Problem problem;
  std::vector<int> cones;  ///< Those blocks.
};

/// A file with six digits turns a matrix of rank one into one that is merely close to it, which
/// `psd-rank-one` must not touch. This puts exact ones in their place, and raises the diagonal by
/// as much as that could take away. Nothing if no block is of that kind.
std::optional<RoundedProblem> round_to_rank_one(const Problem& problem);

}  // namespace loxia
