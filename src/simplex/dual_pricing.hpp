#pragma once

#include <span>
#include <vector>

#include "simplex/buffers.hpp"
#include "simplex/vertex.hpp"

namespace loxia::simplex {

/// Chooses the leaving variable of the dual simplex method: the one with the largest squared
/// violation divided by its weight. The weight estimates the squared length of the variable's dual
/// edge.
///
/// Steepest edge updates the weights exactly, for a third solve in each pivot. That pays only in
/// long runs of pivots, so after short ones they are updated as in Devex.
class DualPricing {
 public:
  explicit DualPricing(Vertex& vertex) : vertex_(vertex) {}

  /// Call it before each run of pivots.
  void start();
  /// An infeasible basic variable other than those excluded; negative if there is none.
  int choose(std::span<const int> excluded);
  /// Updates the weights for a pivot.
  void update(int leaving, SparseView row, Entry entering, SparseView column);

 private:
  double score(int variable) const;
  int choose_among(std::span<const int> candidates, std::span<const int> excluded, double least);
  void draw_up_shortlist(std::span<const int> candidates);
  void update_exactly(double length, int leaving, SparseView row, Entry entering,
                      SparseView column);
  void update_roughly(double length, Entry entering, SparseView column);

  Vertex& vertex_;
  int pivots_ = 0;           ///< In this run.
  double usual_pivots_ = 0;  ///< A running mean over the runs that had any.
  bool is_steepest_ = true;
  EntryBuffer edge_;
  EntryBuffer response_;
  std::vector<double> products_;  ///< All zero between updates.

  /// Where thousands of variables are infeasible, most pivots look only at the best few.
  Buffer<int> shortlist_;
  double shortlist_score_ = 0;  // Of the best variable left out.
  EntryBuffer scores_;
};

}  // namespace loxia::simplex
