#include "simplex/dual_pricing.hpp"

#include <algorithm>

#include "simplex/tuning.hpp"

namespace loxia::simplex {

void DualPricing::start() {
  if (pivots_ > 0) {
    usual_pivots_ += (usual_pivots_ == 0 ? 1 : kRunWeight) * (pivots_ - usual_pivots_);
    is_steepest_ = usual_pivots_ > kLongRun;
    pivots_ = 0;
  }
  if (!is_steepest_) std::ranges::fill(vertex_.weights(), 1);
  shortlist_.clear();
  vertex_.count_work(kEntryWork * vertex_.size() / 4);
}

double DualPricing::score(int variable) const {
  const double violation = vertex_.violation(variable);
  return violation * violation / vertex_.weights()[variable];
}

int DualPricing::choose_among(std::span<const int> candidates, std::span<const int> excluded,
                              double least) {
  int best = -1;
  for (const int variable : candidates) {
    const double value = score(variable);
    if (value > least && std::ranges::find(excluded, variable) == excluded.end()) {
      best = variable;
      least = value;
    }
  }
  vertex_.count_work(2 * kEntryWork * std::ssize(candidates));
  return best;
}

void DualPricing::draw_up_shortlist(std::span<const int> candidates) {
  auto scores = scores_.overwrite(candidates.size());
  for (const int variable : candidates) scores.push({variable, score(variable)});
  scores_.commit(scores);
  // A total order, so that the list is the same with every standard library.
  const auto better = [](const Entry& a, const Entry& b) {
    return a.value != b.value ? a.value > b.value : a.index < b.index;
  };
  Entry* const last = scores_.begin() + kShortlistLength;
  std::partial_sort(scores_.begin(), last + 1, scores_.end(), better);
  shortlist_score_ = last->value;
  shortlist_.clear();
  for (const Entry* e = scores_.begin(); e != last; ++e) shortlist_.push(e->index);
  vertex_.count_work(kVisitWork * std::ssize(candidates));
}

int DualPricing::choose(std::span<const int> excluded) {
  if (!shortlist_.empty()) {
    shortlist_.keep([&](int variable) { return vertex_.is_infeasible(variable); });
    const int best = choose_among(shortlist_, excluded, kShortlistShare * shortlist_score_);
    if (best >= 0) return best;
    shortlist_.clear();
  }
  const std::span<const int> candidates = vertex_.infeasible();
  if (candidates.size() > kShortlistFrom) draw_up_shortlist(candidates);
  return choose_among(candidates, excluded, -1);
}

// Each basic variable has a dual edge: the way the duals move if it leaves. An edge's length is
// measured on the row duals alone, and that of the leaving edge is read off its tableau row.
// The pivot turns edge i into edge i - (column_i / pivot) * (the leaving edge).
void DualPricing::update(int leaving, SparseView row, Entry entering, SparseView column) {
  ++pivots_;
  const int columns = vertex_.columns();
  double length = leaving >= columns ? 1 : 0;
  for (const Entry& e : row) length += (e.index >= columns) * e.value * e.value;
  if (is_steepest_) {
    update_exactly(length, leaving, row, entering, column);
  } else {
    update_roughly(length, entering, column);
  }
  vertex_.weights()[entering.index] =
      std::max(kLeastWeight, length / (entering.value * entering.value));
  vertex_.count_work(kEntryWork * (std::ssize(row) + std::ssize(column)));
}

// If the nonbasic rows move by the entries of the leaving edge, each basic variable moves by the
// product of its own edge with that.
void DualPricing::update_exactly(double length, int leaving, SparseView row, Entry entering,
                                 SparseView column) {
  const int columns = vertex_.columns();
  auto edge = edge_.overwrite(row.size());
  for (const Entry& e : row) edge.push_if(e.index >= columns, e);
  edge_.commit(edge);
  vertex_.tableau().respond(edge_, response_);
  products_.resize(vertex_.size());
  for (const Entry& e : response_) products_[e.index] = e.value;
  const std::span<double> weights = vertex_.weights();
  for (const auto [variable, rate] : column) {
    const double ratio = rate / entering.value;
    const double weight = weights[variable] + ratio * (ratio * length - 2 * products_[variable]);
    // Weights that were not exact may turn out negative, but these parts of the edge are known.
    const double known =
        (variable >= columns ? 1 : kLeastEdgeWeight) + (leaving >= columns) * ratio * ratio;
    weights[variable] = std::max(known, weight);
  }
  for (const Entry& e : response_) products_[e.index] = 0;
  vertex_.count_work(kEntryWork * (std::ssize(row) + std::ssize(column) + 2 * response_.size()));
}

// The longer of the two parts stands for their sum. Weights also fade, so that one bad pivot is not
// remembered for long.
void DualPricing::update_roughly(double length, Entry entering, SparseView column) {
  const double weight = length / (entering.value * entering.value);
  double* const weights = vertex_.weights().data();
  for (const auto [variable, rate] : column) {
    weights[variable] =
        std::max(std::max(kWeightDecay * weights[variable], 1.0), rate * rate * weight);
  }
}

}  // namespace loxia::simplex
