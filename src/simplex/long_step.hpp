#pragma once

#include <span>
#include <vector>

#include "simplex/buffers.hpp"
#include "simplex/vertex.hpp"

namespace loxia::simplex {

/// The dual ratio test, with bound flipping and Harris's tolerance. The dual step passes a boxed
/// variable's breakpoint, and flips it, as long as the leaving variable stays infeasible.
class LongStep {
 public:
  /// The entering variable and its entry in `row`, the tableau row of `leaving`, which must move in
  /// the direction `sign`. The index is negative if it cannot. Entries up to `zero` are ignored.
  Entry choose(Vertex& vertex, int leaving, SparseView row, double sign, double zero);

  /// The variables that the step passes.
  std::span<const int> flips() const { return flips_; }

 private:
  struct Breakpoint {
    Entry entry;
    double rate = 0;    // |entry.value|
    double slack = 0;   // The distance of the dual from the wrong sign; zero if it has that.
    double relief = 0;  // What a flip takes off the violation.
  };

  void collect(const Vertex& vertex, SparseView row, double sign, double violation, double zero);

  Buffer<Breakpoint> breakpoints_;
  std::vector<int> flips_;
};

}  // namespace loxia::simplex
