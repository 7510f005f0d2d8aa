#include <algorithm>
#include <map>
#include <utility>

#include "bindings.hpp"
#include "frontends.hpp"

namespace loxia::python {
namespace {

// No presolve has this fingerprint, so whoever resumes presolves without dropping optimal points.
constexpr std::uint64_t kMixedPresolves = 0;

io::Checkpoint to_checkpoint(const nb::bytes& text) {
  return io::parse_checkpoint({"a task's checkpoint", {text.c_str(), text.size()}});
}

GapRule gap_rule_of(const io::Checkpoint& checkpoint) {
  Options options;
  options.rel_gap = checkpoint.rel_gap;
  options.abs_gap = checkpoint.abs_gap;
  return GapRule(options);
}

// The open subtrees of a distributed solve. They are lent in parts, each a checkpoint of its own. A
// part stays on the books until it is settled, so the pool covers the whole problem at all times.
class SubtreePool {
 public:
  explicit SubtreePool(const nb::bytes& text)
      : state_(to_checkpoint(text)), gap_(gap_rule_of(state_)) {}

  std::size_t waiting() const { return state_.frontier.subtrees.size(); }
  double bound() const;
  bool closes_gap(double bound) const { return gap_.closed(best_, bound); }

  void improve(const Array<double>& x, double value);
  /// Lends every `stride`th subtree in the order of bounds, from the best, and `most` at most.
  /// Returns the checkpoint and the number of its subtrees.
  nb::tuple lend(int part, std::size_t stride, std::size_t most);
  /// Replaces a part by the checkpoint that its solve ended with. Returns the number of subtrees.
  std::size_t take_back(int part, const nb::bytes& text);
  /// Drops a part that was searched to its end, and in which nothing is better than `bound`.
  void close(int part, double bound);
  void save(const nb::bytes& path) const;

 private:
  struct Loan {
    Frontier frontier;
    double bound = -kInfinity;
  };

  void merge_pseudocosts(std::span<const Frontier::Pseudocost> learned);
  void prune();

  io::Checkpoint state_;
  GapRule gap_;
  double best_ = kInfinity;
  std::map<int, Loan> loans_;
  std::size_t links_in_use_ = 0;  ///< When the unused ones were last dropped.
};

double SubtreePool::bound() const {
  double least = state_.frontier.bound();
  for (const auto& [part, loan] : loans_) least = std::min(least, loan.bound);
  return least;
}

void SubtreePool::improve(const Array<double>& x, double value) {
  state_.x.assign(x.data(), x.data() + x.size());
  best_ = value;
  state_.frontier.closed_bound = std::min(state_.frontier.closed_bound, value);
  prune();
}

nb::tuple SubtreePool::lend(int part, std::size_t stride, std::size_t most) {
  std::vector<Frontier::Subtree>& open = state_.frontier.subtrees;
  const std::size_t ranked = std::min(open.size(), stride * most);
  std::ranges::partial_sort(open, open.begin() + static_cast<std::ptrdiff_t>(ranked), {},
                            &Frontier::Subtree::bound);
  std::vector<Frontier::Subtree> lent;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < open.size(); ++k) {
    if (k < ranked && k % stride == 0) {
      lent.push_back(open[k]);
    } else {
      open[kept++] = open[k];
    }
  }
  open.resize(kept);

  Frontier frontier = frontier_subset(state_.frontier, lent);
  loans_[part] = {frontier, frontier.bound()};
  frontier.pseudocosts = state_.frontier.pseudocosts;
  const std::string text =
      io::checkpoint_text({state_.model, state_.presolved, state_.rel_gap, state_.abs_gap, state_.x,
                           std::move(frontier), state_.sums});
  return nb::make_tuple(nb::bytes(text.data(), text.size()), lent.size());
}

std::size_t SubtreePool::take_back(int part, const nb::bytes& text) {
  io::Checkpoint rest = to_checkpoint(text);
  loans_.erase(part);
  // Two presolves may keep different optimal points, each in subtrees that the other has searched.
  if (rest.presolved != state_.presolved && !rest.frontier.subtrees.empty()) {
    state_.presolved = waiting() == 0 && loans_.empty() ? rest.presolved : kMixedPresolves;
  }
  const Frontier frontier = state_.sums.adopt(rest.sums, std::move(rest.frontier));
  merge_pseudocosts(frontier.pseudocosts);
  state_.frontier.append(frontier);
  prune();
  return frontier.subtrees.size();
}

void SubtreePool::close(int part, double bound) {
  loans_.erase(part);
  state_.frontier.closed_bound = std::min(state_.frontier.closed_bound, bound);
}

// A part's means include those that it was given, so they replace the pool's and are not added.
void SubtreePool::merge_pseudocosts(std::span<const Frontier::Pseudocost> learned) {
  std::vector<Frontier::Pseudocost>& known = state_.frontier.pseudocosts;
  const auto direction = [](const Frontier::Pseudocost& p) { return std::pair(p.column, p.up); };
  known.insert(known.begin(), learned.begin(), learned.end());
  std::ranges::stable_sort(known, {}, [&](const Frontier::Pseudocost& p) {
    return std::pair(direction(p), -p.observations);
  });
  const auto same = [&](const auto& a, const auto& b) { return direction(a) == direction(b); };
  known.erase(std::unique(known.begin(), known.end(), same), known.end());
}

void SubtreePool::prune() {
  Frontier& frontier = state_.frontier;
  const double cutoff = gap_.cutoff(best_);
  std::erase_if(frontier.subtrees, [&](const Frontier::Subtree& subtree) {
    if (!(subtree.bound >= cutoff)) return false;
    frontier.closed_bound = std::min(frontier.closed_bound, subtree.bound);
    return true;
  });
  if (frontier.links.size() <= 2 * links_in_use_) return;
  Frontier used = frontier_subset(frontier, frontier.subtrees);
  frontier.links = std::move(used.links);
  frontier.subtrees = std::move(used.subtrees);
  links_in_use_ = frontier.links.size();
}

void SubtreePool::save(const nb::bytes& path) const {
  io::Checkpoint all = state_;
  all.frontier = frontier_subset(state_.frontier, state_.frontier.subtrees);
  all.frontier.pseudocosts = state_.frontier.pseudocosts;
  all.frontier.closed_bound = state_.frontier.closed_bound;
  for (const auto& [part, loan] : loans_) all.frontier.append(loan.frontier);
  io::write_file({path.c_str(), path.size()}, io::checkpoint_text(all));
}

}  // namespace

void bind_subtree_pool(nb::module_& module) {
  nb::class_<SubtreePool>(module, "SubtreePool")
      .def(nb::init<const nb::bytes&>())
      .def("waiting", &SubtreePool::waiting)
      .def("bound", &SubtreePool::bound)
      .def("closes_gap", &SubtreePool::closes_gap)
      .def("improve", &SubtreePool::improve)
      .def("lend", &SubtreePool::lend)
      .def("take_back", &SubtreePool::take_back)
      .def("close", &SubtreePool::close)
      .def("save", &SubtreePool::save);
  module.def("require_writable", [](const nb::bytes& path) {
    io::require_writable({path.c_str(), path.size()});
  });
  module.def("relative_gap", relative_gap);
}

}  // namespace loxia::python
