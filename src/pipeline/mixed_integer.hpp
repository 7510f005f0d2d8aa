#pragma once

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "model/problem.hpp"

namespace loxia {

class Checkpointing;

/// Presolves the problem and runs the method that the options name.
MethodResult solve_mixed_integer(const Problem& problem, const Environment& environment,
                                 Incumbent& incumbent, Checkpointing* checkpointing = nullptr);

/// The same for a problem on the side, with the default method and without a log. A `node_limit`
/// holds besides the user's.
MethodResult solve_auxiliary(const Problem& problem, const Environment& environment,
                             Incumbent& incumbent, std::int64_t node_limit = Options::kUnlimited);

}  // namespace loxia
