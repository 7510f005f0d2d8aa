#include "tree/symmetry/orbits.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>

namespace loxia {
namespace {

// Refinement cannot tell all vertices apart that no symmetry joins. The search for an orbit ends
// after this many of them.
constexpr int kMostMisses = 8;

auto as_tuple(BoundChange bound) { return std::tuple(bound.side(), bound.value); }

}  // namespace

Orbits::Orbits(const Problem& problem, std::int64_t& work)
    : work_(work),
      graph_(problem),
      left_(graph_, work),
      right_(left_),
      root_splits_(left_.splits().size()),
      image_(graph_.size()),
      leaders_(problem.column_count()) {
  std::iota(image_.begin(), image_.end(), 0);
  work_ += 150 * std::int64_t{graph_.size()} +
           30 * (std::int64_t{problem.rows.nonzeros()} + problem.members.nonzeros());
}

void Orbits::apply_bounds(Cells& cells) {
  cells.undo(root_splits_);
  for (const BoundChange bound : bounds_)
    cells.label(bound.column, std::bit_cast<std::uint64_t>(bound.value + 0.0) + bound.is_upper);
  cells.refine();
}

void Orbits::keep(std::span<const BoundChange> bounds) {
  bounds_.assign(bounds.begin(), bounds.end());
  std::ranges::sort(bounds_, {}, as_tuple);
  work_ += 50 * std::ssize(bounds_);
  apply_bounds(left_);
}

// Only a vertex of a cell that has split off since `start` can be in different cells.
void Orbits::list_moved(std::size_t start) {
  moved_.clear();
  for (const Cells::Split& split : left_.splits().subspan(start)) {
    for (const Cells* cells : {&left_, &right_}) {
      for (const int vertex : cells->members(split.cell)) {
        if (left_.cell_of(vertex) != right_.cell_of(vertex)) moved_.push_back(vertex);
      }
    }
    work_ += 10 + 6 * std::ssize(left_.members(split.cell));
  }
}

// A vertex that is in this one's cell on the right, but not on the left. If it can, it is the one
// that closes the cycle which the single cells have begun, so that little else has to move.
int Orbits::partner_of(int vertex) {
  const int cell = left_.cell_of(vertex);
  int other = vertex;
  while (right_.is_alone(other)) other = left_.members(right_.cell_of(other))[0];
  if (right_.cell_of(other) == cell) return other;
  work_ += 2 * std::ssize(right_.members(cell));
  return *std::ranges::find_if(right_.members(cell),
                               [&](int member) { return left_.cell_of(member) != cell; });
}

bool Orbits::keeps_bounds() const {
  return std::ranges::all_of(bounds_, [&](BoundChange bound) {
    bound.column = image_[bound.column];
    return std::ranges::binary_search(bounds_, as_tuple(bound), {}, as_tuple);
  });
}

// The partitions were the same after `start` splits. Joins the orbits of the symmetry, if one is
// found.
bool Orbits::find_symmetry(std::size_t start, const WorkBudget& budget) {
  for (;;) {
    if (budget.is_spent() ||
        !std::ranges::equal(left_.splits().subspan(start), right_.splits().subspan(start)))
      return false;
    list_moved(start);
    const auto open = std::ranges::find_if(moved_, [&](int v) { return !left_.is_alone(v); });
    if (open == moved_.end()) break;
    right_.single_out(partner_of(*open));
    left_.single_out(*open);
  }
  std::ranges::sort(moved_);
  moved_.erase(std::unique(moved_.begin(), moved_.end()), moved_.end());
  for (const int vertex : moved_) {
    image_[vertex] = right_.members(left_.cell_of(vertex))[0];
    work_ += 100 + 40 * std::ssize(graph_.edges(vertex));
  }
  work_ += 20 * std::ssize(bounds_);
  const bool is_symmetry = keeps_bounds() && graph_.is_automorphism(image_, moved_);
  for (const int vertex : moved_) {
    if (is_symmetry && vertex < std::ssize(leaders_))
      leaders_[leader_of(vertex)] = leader_of(image_[vertex]);
    image_[vertex] = vertex;
  }
  return is_symmetry;
}

int Orbits::leader_of(int column) {
  while (leaders_[column] != column) column = leaders_[column] = leaders_[leaders_[column]];
  return column;
}

std::vector<int> Orbits::orbit_of(int column, const WorkBudget& budget) {
  if (!may_move(column)) return {column};
  const std::span<const int> cell = left_.members(left_.cell_of(column));
  std::vector<int> others(cell.begin(), cell.end());
  std::erase(others, column);
  std::ranges::sort(others);
  std::iota(leaders_.begin(), leaders_.end(), 0);
  work_ += std::ssize(leaders_) + 30 * std::ssize(others);
  apply_bounds(right_);

  const std::size_t start = left_.splits().size();
  left_.single_out(column);
  const std::size_t singled = left_.splits().size();
  std::vector<int> orbit{column};
  int misses = 0;
  for (const int other : others) {
    if (leader_of(other) != leader_of(column) && misses < kMostMisses && !budget.is_spent()) {
      right_.single_out(other);
      misses += find_symmetry(start, budget) ? 0 : 1;
      left_.undo(singled);
      right_.undo(start);
    }
  }
  left_.undo(start);
  for (const int other : others) {
    if (leader_of(other) == leader_of(column)) orbit.push_back(other);
  }
  return orbit;
}

}  // namespace loxia
