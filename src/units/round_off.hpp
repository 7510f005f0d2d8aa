#pragma once

#include "model/problem.hpp"

// Modelling layers emit what is left when equal numbers are subtracted, as in the row
// 2e-16 x = -5e-17. In units of its own that would look like data, so it is taken out first.
namespace loxia {

struct RoundOffCount {
  int rows = 0;
  int entries = 0;
};

/// A row whose entries are all round-off beside the rest of their columns becomes an empty row
/// without limits, which only relaxes the problem. An entry that is round-off beside the rest of
/// its line becomes zero.
///
/// Data in odd units can be just as small. So what looks like round-off goes only if it has the few
/// digits of a difference, or if the other data give its column a magnitude at which it vanishes.
RoundOffCount remove_round_off(Problem& problem);

}  // namespace loxia
