#pragma once

#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tree/propagation/domain.hpp"
#include "tree/relaxation/relaxation.hpp"

namespace loxia {

/// The branchings from the root to a node. Paths share their common beginnings; one path and its
/// copies belong to one thread.
class Path {
 public:
  Path() = default;
  Path(const Path& parent, BoundChange change);
  Path(const Path& other) : last_(other.last_) {
    if (last_ != nullptr) ++last_->references;
  }
  Path(Path&& other) noexcept : last_(std::exchange(other.last_, nullptr)) {}
  Path& operator=(Path other) noexcept {
    std::swap(last_, other.last_);
    return *this;
  }
  ~Path();

  bool empty() const { return last_ == nullptr; }
  BoundChange last() const { return last_->change(); }
  /// Visits the changes from the last to the first.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Link* link = last_; link != nullptr; link = link->parent) visit(link->change());
  }

 private:
  template <class Image>
  friend class PathImages;

  struct Link {
    Link* parent;
    double value;
    int side;
    int references;

    BoundChange change() const { return {side / 2, side % 2 == 1, value}; }
  };
  Link* last_ = nullptr;
};

/// Translates paths into another form, the `Image`, such as a copy or an index into a `Frontier`. A
/// link that several paths share is translated once, so the images share it too. The paths must
/// outlive this object.
template <class Image>
class PathImages {
 public:
  explicit PathImages(Image root) : root_(std::move(root)) {}

  /// `extend(image, change)` gives the image of a path that is one link longer.
  template <class Extend>
  Image of(const Path& path, Extend extend) {
    const Path::Link* link = path.last_;
    for (; link != nullptr && !shared_.contains(link); link = link->parent)
      pending_.push_back(link);
    Image image = link == nullptr ? root_ : shared_.at(link);
    for (; !pending_.empty(); pending_.pop_back()) {
      image = extend(image, pending_.back()->change());
      if (pending_.back()->references > 1) shared_.emplace(pending_.back(), image);
    }
    return image;
  }

 private:
  Image root_;
  std::unordered_map<const Path::Link*, Image> shared_;
  std::vector<const Path::Link*> pending_;
};

/// What a branched node leaves for its children. It saves work and may be dropped at any time.
class Inheritance {
 public:
  /// `total_bytes` counts this object for as long as it lives.
  Inheritance(std::vector<BoundChange> bounds, std::unique_ptr<WarmStart> start,
              std::size_t& total_bytes);
  ~Inheritance() { total_bytes_ -= bytes_; }
  Inheritance(const Inheritance&) = delete;
  Inheritance& operator=(const Inheritance&) = delete;

  /// The integer bounds that the parent had, derived ones included.
  const std::vector<BoundChange>& bounds() const { return bounds_; }
  /// May be null.
  const WarmStart* start() const { return start_.get(); }

 private:
  std::vector<BoundChange> bounds_;
  std::unique_ptr<WarmStart> start_;
  std::size_t bytes_;
  std::size_t& total_bytes_;
};

struct Node {
  Path path;
  std::shared_ptr<const Inheritance> inheritance;
  double bound = -kInfinity;
  double estimate = -kInfinity;  ///< Of the best point below it.
  double parent_objective = 0;
  float distance = 0;  ///< How far the last branching moved its column; zero if that says nothing.
  int depth = 0;
  bool is_rigid = false;   ///< See `OrbitalBranching::Twins`.
  bool has_twins = false;  ///< The last branching added more than one link to the path.
};

/// Adds nodes to a frontier, with the links that their paths share written once. The nodes must
/// outlive it.
class FrontierWriter {
 public:
  /// Every path is put below `root`.
  FrontierWriter(Frontier& frontier, int root) : frontier_(frontier), links_(root) {}

  void add(const Node& node);

 private:
  Frontier& frontier_;
  PathImages<int> links_;
};

/// The frontier's subtrees as nodes. Their paths omit the bounds that `lower` and `upper` already
/// imply.
std::vector<Node> to_nodes(const Frontier& frontier, std::span<const double> lower,
                           std::span<const double> upper);

}  // namespace loxia
