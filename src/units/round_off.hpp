#pragma once

#include "model/problem.hpp"

namespace loxia {

/// What `remove_round_off` left out.
struct RoundOffCount {
  int rows = 0;
  int entries = 0;
};

/// Modelling layers emit what is left when equal numbers are subtracted, as in the row
/// 2e-16 x = -5e-17. In units of its own that would look like data, so it is taken out first.
///
/// A row whose entries are all round-off beside the rest of their columns becomes an empty row
/// without limits, which only relaxes the problem. An entry that is round-off beside both its line
/// and its column becomes zero. Data in tiny units can be as small; unlike round-off, they have all
/// their digits and are in proportion to the magnitudes of their columns.
RoundOffCount remove_round_off(Problem& problem);

}  // namespace loxia
