#include "tree/symmetry/cells.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>
#include <utility>

#include "support/long_work.hpp"
#include "support/random.hpp"

namespace loxia {

Cells::Cells(const ProblemGraph& graph, std::int64_t& work)
    : graph_(graph),
      work_(work),
      order_(graph.size()),
      cell_of_(graph.size()),
      end_(graph.size(), graph.size()),
      keys_(graph.size()),
      is_queued_(graph.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  position_ = order_;
  for (const int vertex : order_) label(vertex, graph.colour(vertex));
  enqueue(0);
  refine();
}

// Every hash is odd and small, so that no sum of them is zero.
void Cells::label(int vertex, std::uint64_t label) {
  if (is_alone(vertex)) return;
  if (keys_[vertex] == 0) labelled_.push_back(vertex);
  keys_[vertex] += (Random::mix(label + 1) >> 24) | 1;
}

void Cells::enqueue(int cell) {
  if (std::exchange(is_queued_[cell], 1) == 0) queue_.push_back(cell);
}

// The labelled vertices, sorted by key, go to the end of the cell, and each key's become a cell.
void Cells::split_cell(int cell, std::span<const int> labelled) {
  const std::size_t first_split = splits_.size();
  int position = end_[cell];
  for (auto vertex = labelled.rbegin(); vertex != labelled.rend(); ++vertex) {
    const int other = order_[--position];
    std::swap(order_[position_[*vertex]], order_[position]);
    std::swap(position_[*vertex], position_[other]);
    const bool ends_key = vertex + 1 == labelled.rend() || keys_[vertex[1]] != keys_[*vertex];
    if (!ends_key || position == cell) continue;
    end_[position] = std::exchange(end_[cell], position);
    for (const int member : members(position)) cell_of_[member] = position;
    splits_.push_back({cell, position});
  }
  // The edges to one piece follow from those to the others and to the whole.
  const auto pieces = std::span(splits_).subspan(first_split);
  int spared = cell;
  for (const Split& piece : pieces) {
    if (!is_queued_[cell] && members(piece.cell).size() > members(spared).size())
      spared = piece.cell;
  }
  if (spared != cell) enqueue(cell);
  for (const Split& piece : pieces) {
    if (piece.cell != spared) enqueue(piece.cell);
  }
}

void Cells::split_labelled() {
  std::ranges::sort(labelled_, {}, [&](int v) { return std::tuple(cell_of_[v], keys_[v], v); });
  for (std::span<const int> rest = labelled_; !rest.empty();) {
    const int cell = cell_of_[rest[0]];
    const auto count =
        std::ranges::find_if(rest, [&](int v) { return cell_of_[v] != cell; }) - rest.begin();
    split_cell(cell, rest.first(count));
    rest = rest.subspan(count);
  }
  for (const int vertex : labelled_) keys_[vertex] = 0;
  work_ += 30 + 60 * std::ssize(labelled_);
  WorkWatch::count(30 + 60 * std::ssize(labelled_));
  labelled_.clear();
}

void Cells::refine() {
  split_labelled();
  while (!queue_.empty()) {
    const int cell = queue_.back();
    queue_.pop_back();
    is_queued_[cell] = 0;
    for (const int vertex : members(cell)) {
      const SparseView edges = graph_.edges(vertex);
      for (const Entry& e : edges) label(e.index, std::bit_cast<std::uint64_t>(e.value));
      work_ += 10 + 4 * std::ssize(edges);
    }
    split_labelled();
  }
}

void Cells::single_out(int vertex) {
  label(vertex, 0);
  refine();
}

void Cells::undo(std::size_t count) {
  for (; splits_.size() > count; splits_.pop_back()) {
    const auto [parent, cell] = splits_.back();
    for (const int vertex : members(cell)) cell_of_[vertex] = parent;
    end_[parent] = end_[cell];
    work_ += 5 + 2 * std::ssize(members(cell));
  }
}

}  // namespace loxia
