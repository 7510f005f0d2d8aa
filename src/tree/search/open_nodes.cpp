#include "tree/search/open_nodes.hpp"

#include <algorithm>

namespace loxia {
namespace {

// A plunge goes on while its bound is within this share of the gap from the lowest.
constexpr double kPlungeShare = 0.5;
// A plunge ends after this many nodes plus one per integer, however good its bounds are.
constexpr int kLongestBlindPlunge = 100;
// One jump in this many goes to the lowest bound instead of the best estimate.
constexpr int kBestBoundPeriod = 4;

}  // namespace

double OpenNodes::lowest_bound() {
  double least = queue_.lowest_bound();
  for (const NearNode& near : plunge_) least = std::min(least, near.node.bound);
  return least;
}

void OpenNodes::end_plunge() {
  for (NearNode& near : plunge_) queue_.push(std::move(near.node));
  plunge_.clear();
  plunge_length_ = 0;
}

bool OpenNodes::is_promising(const Node& node, double cutoff) {
  if (plunge_length_ >= kLongestBlindPlunge + integer_count_) return false;
  if (cutoff == kInfinity) return true;
  const double lowest = std::min(queue_.lowest_bound(), plunge_[0].node.bound);
  if (lowest == -kInfinity) return plunge_length_ < kLongestBlindPlunge;
  return node.bound <= lowest + kPlungeShare * (cutoff - lowest);
}

std::optional<OpenNodes::NearNode> OpenNodes::continue_plunge(Cutoff& cutoff, bool may_continue) {
  while (!plunge_.empty() && cutoff.prune(plunge_.back().node.bound)) plunge_.pop_back();
  if (plunge_.empty() || !may_continue || !is_promising(plunge_.back().node, cutoff.value())) {
    end_plunge();
    return std::nullopt;
  }
  NearNode near = std::move(plunge_.back());
  plunge_.pop_back();
  ++plunge_length_;
  return near;
}

Node OpenNodes::jump() {
  return ++jumps_ % kBestBoundPeriod == 0 ? queue_.pop_best_bound() : queue_.pop_best_estimate();
}

std::vector<Node> OpenNodes::give_away(int most) {
  end_plunge();
  std::vector<Node> kept;
  std::vector<Node> given;
  while (!queue_.empty() && std::ssize(given) < most)
    (kept.size() == given.size() ? kept : given).push_back(queue_.pop_best_bound());
  for (Node& node : kept) queue_.push(std::move(node));
  return given;
}

}  // namespace loxia
