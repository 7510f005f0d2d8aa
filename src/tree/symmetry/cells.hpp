#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tree/symmetry/problem_graph.hpp"

namespace loxia {

/// An ordered partition of a graph's vertices into cells, within which nothing has told them apart
/// so far. A cell is named by its position in the order. No step depends on the numbers of the
/// vertices, so an automorphism that maps the labels of one partition to another's maps each cell
/// to the one of the same name.
class Cells {
 public:
  struct Split {
    int parent = 0;
    int cell = 0;
    bool operator==(const Split&) const = default;
  };

  /// Starts from the colours, refined.
  Cells(const ProblemGraph& graph, std::int64_t& work);

  int cell_of(int vertex) const { return cell_of_[vertex]; }
  std::span<const int> members(int cell) const {
    return std::span(order_).subspan(cell, end_[cell] - cell);
  }
  bool is_alone(int vertex) const { return members(cell_of(vertex)).size() == 1; }

  /// The next `refine` tells vertices apart that have not been given the same labels.
  void label(int vertex, std::uint64_t label);
  /// Splits cells until the vertices of each have the same edges to every cell.
  void refine();
  void single_out(int vertex);

  std::span<const Split> splits() const { return splits_; }
  /// Keeps only this many of the splits.
  void undo(std::size_t count);

 private:
  void split_labelled();
  void split_cell(int cell, std::span<const int> labelled);
  void enqueue(int cell);

  const ProblemGraph& graph_;
  std::int64_t& work_;
  std::vector<int> order_;
  std::vector<int> position_;
  std::vector<int> cell_of_;
  std::vector<int> end_;  ///< By cell.
  std::vector<Split> splits_;

  std::vector<std::uint64_t> keys_;  ///< For each vertex, a sum of hashes of its labels.
  std::vector<int> labelled_;
  std::vector<int> queue_;  ///< The cells whose edges may split others.
  std::vector<char> is_queued_;
};

}  // namespace loxia
