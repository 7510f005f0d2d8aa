#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tree/search/node_queue.hpp"

namespace loxia {

/// The open nodes of a search, and the choice of the next. The search mostly plunges: it goes on
/// with a child or a sibling of its last node, whose relaxation is nearly the one in hand. When
/// that leads too far from the lowest bound, it jumps to the best node of the queue.
class OpenNodes {
 public:
  /// A child of a node on the current path. The search reaches it by undoing the domain to `mark`
  /// and applying one bound, with no jump through the root.
  struct NearNode {
    Node node;
    int mark = 0;              ///< The `Domain::mark` of its parent.
    std::int64_t made_at = 0;  ///< The node count when its parent was branched.
  };

  explicit OpenNodes(int integer_count) : integer_count_(integer_count) {}

  std::int64_t size() const { return queue_.size() + std::ssize(plunge_); }
  /// Infinite if there are none.
  double lowest_bound();
  template <class Visit>
  void for_each(Visit visit) const {
    queue_.for_each(visit);
    for (const NearNode& near : plunge_) visit(near.node);
  }

  /// The last child added is the first to be solved.
  void add_child(NearNode child) { plunge_.push_back(std::move(child)); }
  /// The open nodes outside the plunge. `end_plunge` moves those of the plunge here too.
  NodeQueue& queue() { return queue_; }
  void end_plunge();

  /// The next node of the plunge. Ends the plunge and returns nothing if that node is not
  /// promising, if there is none, or if `may_continue` is false.
  std::optional<NearNode> continue_plunge(Cutoff& cutoff, bool may_continue);
  bool is_plunging() const { return plunge_length_ > 0; }
  /// The node to jump to. The queue must not be empty.
  Node jump();
  /// Removes up to `most` nodes for another search to take: the second best by bound, the fourth,
  /// and so on, so that both searches have good ones.
  std::vector<Node> give_away(int most);

 private:
  bool is_promising(const Node& node, double cutoff);

  int integer_count_;
  NodeQueue queue_;
  std::vector<NearNode> plunge_;
  int plunge_length_ = 0;
  std::int64_t jumps_ = 0;
};

}  // namespace loxia
