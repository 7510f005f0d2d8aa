#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"

// Modelling layers emit what is left when equal numbers are subtracted, as in the row
// 2e-16 x = -5e-17. Scaling would blow that up into a real constraint, so it is taken out first.
//
// Data in odd units can be just as small, so size alone does not decide. A small entry goes only if
// its term is negligible at the magnitude that the other data give its column, or if it has as few
// significant bits as the difference of two nearly equal numbers.
namespace loxia {

/// An entry of a line, which is a row or a member. Members are numbered after the rows. The column
/// -1 stands for a member's constant or a row's limit.
struct LineEntry {
  int line = 0;
  Entry entry;
};

/// Each row whose entries are all round-off beside the rest of their columns becomes an empty row
/// without limits, which only relaxes the problem. Returns how many there were.
int remove_round_off_rows(Problem& problem);

/// Takes out the entries that are round-off beside the rest of their lines, and returns them,
/// sorted by line and column. Entries in `known_data` stay; that list must be sorted in the same
/// way.
std::vector<LineEntry> remove_round_off_entries(Problem& problem,
                                                std::span<const LineEntry> known_data);

}  // namespace loxia
