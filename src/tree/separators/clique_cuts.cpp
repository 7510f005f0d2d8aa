#include <algorithm>
#include <utility>

#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

constexpr double kLeastCliqueViolation = 1e-3;

class CliqueGrowth {
 public:
  CliqueGrowth(const CliqueTable& table, CutCollector& collector)
      : table_(table),
        collector_(collector),
        point_(collector.point()),
        visits_(2 * static_cast<std::size_t>(point_.column_count())),
        in_cut_(visits_.size()) {}

  void separate_from(Literal start) {
    if (in_cut_[start.code]) return;
    candidates_.clear();
    visit_neighbours(start, [&](Literal other) {
      if (point_[other.column()].is_binary()) candidates_.push_back(other);
    });
    double reachable = value(start);
    for (const Literal other : candidates_) reachable += value(other);
    if (reachable <= 1 + kLeastCliqueViolation) return;
    // Last comes the literal to take first.
    std::ranges::sort(candidates_, {}, [&](Literal l) { return std::pair(value(l), l.code); });
    collector_.charge(40 * std::ssize(candidates_));

    clique_.assign(1, start);
    double weight = value(start);
    while (!candidates_.empty() && clique_.size() < collector_.longest() &&
           !collector_.overdrawn()) {
      const Literal next = candidates_.back();
      if (value(next) <= 0 && weight <= 1 + kLeastCliqueViolation) return;
      clique_.push_back(next);
      weight += value(next);
      visit_neighbours(next, [](Literal) {});
      candidates_.pop_back();
      std::erase_if(candidates_, [&](Literal other) { return visits_[other.code] != visit_; });
    }
    if (weight > 1 + kLeastCliqueViolation) add_cut();
  }

 private:
  double value(Literal literal) const { return literal.at(point_.x()[literal.column()]); }

  // Stamps the literals in conflict with this one, and reports each once.
  template <class Report>
  void visit_neighbours(Literal literal, Report report) {
    visits_[literal.code] = ++visit_;
    const auto reach = [&](Literal other) {
      if (std::exchange(visits_[other.code], visit_) != visit_) report(other);
    };
    for (const int clique : table_.cliques_of(literal)) {
      for (const Literal other : table_[clique]) reach(other);
      collector_.charge(5 + 2 * std::ssize(table_[clique]));
    }
    // The complement is a neighbour too, but as a start it would only give x + (1 - x) <= 1.
    visits_[literal.complement().code] = visit_;
  }

  void add_cut() {
    std::vector<Entry> entries;
    double limit = 1;
    for (const Literal literal : clique_) {
      entries.push_back({literal.column(), literal.positive() ? 1.0 : -1.0});
      if (!literal.positive()) --limit;
      in_cut_[literal.code] = 1;
    }
    collector_.add(entries, limit);
  }

  const CliqueTable& table_;
  CutCollector& collector_;
  const LpPoint& point_;
  std::vector<int> visits_;
  int visit_ = 0;
  std::vector<char> in_cut_;
  std::vector<Literal> candidates_;
  std::vector<Literal> clique_;
};

// Cuts from cliques of the conflict graph whose literals sum to more than one. A clique is grown
// greedily from each fractional literal, and completed with literals that are zero.
class CliqueCuts final : public Separator {
 public:
  void separate(SeparationRound& round) override {
    CutCollector& collector = round.rows->collector;
    const CliqueTable& table = round.rows->implications.cliques();
    if (table.size() == 0) return;
    const LpPoint& point = collector.point();
    CliqueGrowth growth(table, collector);
    for (int j = 0; j < point.column_count() && !collector.exhausted(); ++j) {
      if (!point[j].fractional || !point[j].is_binary()) continue;
      for (const bool positive : {true, false}) growth.separate_from(Literal::of(j, positive));
    }
  }
};

}  // namespace

std::unique_ptr<Separator> make_clique_cuts(const Problem& /*problem*/) {
  return std::make_unique<CliqueCuts>();
}

}  // namespace loxia
