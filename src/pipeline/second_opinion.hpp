#pragma once

#include <cstdint>
#include <functional>

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "model/problem.hpp"

// Some claims rest on more than checked multipliers: those of a MILP solver, and those made in
// units or without entries that had to be guessed. A short search of another kind then looks for a
// point against the claim. It can only refute, as every point is checked on the user's model.
namespace loxia {

inline constexpr std::int64_t kSecondOpinionNodes = 200;

/// Runs `search` without a log, for at most this much counted work. Its solves are counted apart
/// from those of the method.
void run_as_second_opinion(const Environment& environment, std::int64_t work_limit,
                           const std::function<void(const Environment&)>& search);

/// A short search for points whose objective is under `threshold`, which may be infinite. Only
/// those are offered to the incumbent.
void seek_point_below(double threshold, const Problem& problem, const Environment& environment,
                      Incumbent& incumbent);

}  // namespace loxia
