#include "presolve/literal.hpp"
#include "presolve/reductions.hpp"

// A clique is a row that lets at most one of its literals be one. Each is extended by literals that
// share some clique with all of its own, and then takes the place of the cliques that it contains.
namespace loxia::reduction {
namespace {

constexpr std::int64_t kCliqueWorkPerNonzero = 100;

// Literal 2 j is x_j, and literal 2 j + 1 is 1 - x_j.
struct Clique {
  int row = 0;
  std::vector<int> literals;
};

class CliqueMerger {
 public:
  explicit CliqueMerger(Workspace& workspace)
      : workspace_(workspace),
        cliques_of_(2 * workspace.column_count()),
        mark_(2 * workspace.column_count()),
        work_(kCliqueWorkPerNonzero * workspace.nonzeros()) {
    for (const int i : workspace.rows()) {
      for (const int sense : {-1, 1}) {
        std::vector<int> literals;
        for (const Literal literal : clique_literals(workspace, workspace.line(i), sense)) {
          literals.push_back(literal.complement().code);
        }
        if (literals.size() >= 2) cliques_.push_back({i, std::move(literals)});
      }
    }
    std::stable_sort(cliques_.begin(), cliques_.end(), [](const Clique& a, const Clique& b) {
      return a.literals.size() > b.literals.size();
    });
    for (int q = 0; q < cliques_.size(); ++q) {
      for (const int literal : cliques_[q].literals) cliques_of_[literal].push_back(q);
    }
  }

  int run(const Stop& stop) {
    int changes = 0;
    for (const Clique& clique : cliques_) {
      if (work_ < 0 || stop.reached()) break;
      const Line& row = workspace_.line(clique.row);
      if (!row.live) continue;
      // A row with two sides stays as it is.
      const std::vector<int> literals = row.sense() == 0 ? clique.literals : extended(clique);
      changes += remove_contained(literals, clique.row);
      if (literals.size() == clique.literals.size()) continue;
      workspace_.remove_line(clique.row);
      add_clique(literals);
      ++changes;
    }
    return changes;
  }

 private:
  void for_each_neighbour(int literal, auto visit) {
    for (const int q : cliques_of_[literal]) {
      for (const int other : cliques_[q].literals) visit(other);
      work_ -= std::ssize(cliques_[q].literals);
    }
  }

  void keep_neighbours(int literal, std::vector<int>& candidates) {
    ++stamp_;
    for_each_neighbour(literal, [&](int other) { mark_[other] = stamp_; });
    std::erase_if(candidates, [&](int c) { return mark_[c] != stamp_ || c / 2 == literal / 2; });
  }

  std::vector<int> extended(const Clique& clique) {
    std::vector<int> literals = clique.literals;
    std::vector<int> candidates;
    ++stamp_;
    for (const int literal : literals) mark_[literal] = stamp_;
    const int rarest = *std::min_element(literals.begin(), literals.end(), [&](int a, int b) {
      return cliques_of_[a].size() < cliques_of_[b].size();
    });
    for_each_neighbour(rarest, [&](int other) {
      if (std::exchange(mark_[other], stamp_) != stamp_) candidates.push_back(other);
    });
    for (int k = 0; !candidates.empty() && work_ >= 0; ++k) {
      if (k == literals.size()) literals.push_back(candidates.front());
      keep_neighbours(literals[k], candidates);
    }
    return literals;
  }

  int remove_contained(std::span<const int> literals, int own_row) {
    ++stamp_;
    for (const int literal : literals) mark_[literal] = stamp_;
    int removed = 0;
    for (const int literal : literals) {
      work_ -= std::ssize(cliques_of_[literal]);
      for (const int q : cliques_of_[literal]) {
        const auto& [row, others] = cliques_[q];
        if (others[0] != literal || row == own_row || workspace_.line(row).sense() == 0) continue;
        if (std::any_of(others.begin(), others.end(), [&](int l) { return mark_[l] != stamp_; })) {
          continue;
        }
        workspace_.remove_line(row);
        ++removed;
      }
    }
    return removed;
  }

  void add_clique(std::vector<int> literals) {
    std::sort(literals.begin(), literals.end());
    Form sum;
    for (const int literal : literals) {
      sum.entries.push_back({literal / 2, literal % 2 == 0 ? 1.0 : -1.0});
      sum.constant += literal % 2;
    }
    workspace_.add_row(sum, {-kInfinity, 1});
  }

  Workspace& workspace_;
  std::vector<Clique> cliques_;
  std::vector<std::vector<int>> cliques_of_;
  std::vector<int> mark_;
  int stamp_ = 0;
  std::int64_t work_;
};

}  // namespace

int merge_cliques(Workspace& workspace, const Stop& stop) {
  return CliqueMerger(workspace).run(stop);
}

}  // namespace loxia::reduction
