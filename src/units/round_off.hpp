#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"

// Modelling layers emit what is left when equal numbers are subtracted, as in the row
// 2e-16 x = -5e-17. In units of its own that would look like data, so it is taken out first.
//
// Data in odd units can be just as small. So what looks like round-off goes only if the other data
// give its column a magnitude at which it vanishes, or if it has the few digits of a difference.
namespace loxia {

/// An entry of a row or a member. Members are numbered after the rows, and a constant has the
/// column -1.
struct LineEntry {
  int line = 0;
  Entry entry;
};

/// Each row whose entries are all round-off beside the rest of their columns becomes an empty row
/// without limits, which only relaxes the problem. Returns how many there were.
int remove_round_off_rows(Problem& problem);

/// Takes out the entries that are round-off beside the rest of their lines, and returns them. Those
/// that are `known_data` stay; they are in the order in which they were returned.
std::vector<LineEntry> remove_round_off_entries(Problem& problem,
                                                std::span<const LineEntry> known_data);

}  // namespace loxia
