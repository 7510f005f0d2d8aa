#include <algorithm>
#include <cmath>
#include <memory>

#include "backends/lp_solver.hpp"
#include "support/tolerances.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

constexpr int kLargestDisjunction = 8;
constexpr int kLongestDisjunctiveRow = 10;
constexpr int kMostDisjunctiveRows = 60;
constexpr int kMostLocalIterations = 100;
// Stands in for a missing bound in the small LP, whose duals are checked against the true bounds.
constexpr double kLocalBox = 1e7;

bool holds_column(std::span<const Literal> clique, int column) {
  return std::ranges::any_of(clique, [&](Literal literal) { return literal.column() == column; });
}

void sort_unique(std::vector<int>& indices) {
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

// Some rows of the LP, over their own columns.
class LocalLp {
 public:
  LocalLp(std::vector<int> rows, std::vector<int> columns, CutCollector& collector)
      : collector_(collector),
        point_(collector.point()),
        rows_(std::move(rows)),
        columns_(std::move(columns)),
        costs_(columns_.size()),
        solver_(make_simplex_lp(costs_, costs_, costs_, {})) {
    SparseRows matrix;
    std::vector<double> lower;
    std::vector<double> upper;
    for (const int i : rows_) {
      for (const Entry& e : point_.row(i)) matrix.push(position(e.index), e.value);
      matrix.end_row();
      lower.push_back(point_.unit(i) * point_[point_.row_variable(i)].lower);
      upper.push_back(point_.unit(i) * point_[point_.row_variable(i)].upper);
    }
    solver_->add_rows(matrix, lower, upper);
  }

  std::int64_t work() const { return solver_->work(); }

  /// Takes the bounds that follow from the literals. False if they cannot hold together.
  bool assume(std::span<const Literal> literals, Implications& implications) {
    if (!implications.ranges_given(literals, columns_, ranges_)) return false;
    for (int k = 0; k < ranges_.size(); ++k) {
      const auto [lower, upper] = ranges_[k];
      solver_->set_bounds(k, std::isinf(lower) ? std::min(upper, 0.0) - kLocalBox : lower,
                          std::isinf(upper) ? std::max(lower, 0.0) + kLocalBox : upper);
    }
    return true;
  }

  /// An upper bound on the form: for any weights w, form = w'rows + (form - w'A) x.
  double maximum(SparseView form, RowSum& sum) {
    std::ranges::fill(costs_, 0);
    for (const Entry& e : form) {
      costs_[position(e.index)] = -e.value;
      sum.add(e.index, e.value);
    }
    solver_->set_costs(costs_);
    if (solver_->solve({.iterations = kMostLocalIterations}, never_) == LpStatus::Optimal) {
      for (int k = 0; k < rows_.size(); ++k) {
        const double dual = solver_->row_duals()[k];
        if (dual != 0) sum.add_identity(rows_[k], dual);
      }
    }
    double most = sum.copy_to(entries_);
    sum.clear();
    for (const auto [variable, value] : entries_) {
      const Interval range = variable < point_.column_count()
                                 ? ranges_[position(variable)]
                                 : Interval{point_[variable].lower, point_[variable].upper};
      const double term = value * (value > 0 ? range.upper : range.lower);
      most += term + kCutRoundOff * std::abs(term);
    }
    collector_.charge(500);
    return most;
  }

 private:
  int position(int column) const {
    return static_cast<int>(std::ranges::lower_bound(columns_, column) - columns_.begin());
  }

  CutCollector& collector_;
  const LpPoint& point_;
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<double> costs_;
  std::unique_ptr<LpSolver> solver_;
  Stop never_;
  std::vector<Interval> ranges_;
  std::vector<Entry> entries_;
};

// The sides of the rows without the clique's columns, and both signs of the continuous columns.
std::vector<std::vector<Entry>> disjunctive_forms(std::span<const Literal> clique,
                                                  std::span<const int> rows, const LpPoint& point) {
  std::vector<std::vector<Entry>> forms;
  const auto add = [&](std::vector<Entry> form, double sign) {
    const double scale = sign / std::abs(form[0].value);
    for (Entry& e : form) e.value *= scale;
    if (std::ranges::find(forms, form) == forms.end()) forms.push_back(std::move(form));
  };
  for (const int i : rows) {
    std::vector<Entry> form(point.row(i).begin(), point.row(i).end());
    std::erase_if(form, [&](const Entry& e) { return holds_column(clique, e.index); });
    if (point[point.row_variable(i)].upper < kInfinity) add(form, 1);
    if (point[point.row_variable(i)].lower > -kInfinity) add(form, -1);
    for (const Entry& e : form) {
      if (point[e.index].integer) continue;
      for (const double sign : {1.0, -1.0}) add({{e.index, 1}}, sign);
    }
  }
  return forms;
}

// Tightens big-M rows over a whole disjunction. At most one literal l_k of a clique is true, so a
// linear form f that is at most u_k when l_k is, and at most u_0 when none is, obeys
//
//   f <= u_0 + sum (u_k - u_0) l_k.
//
// The forms are the short rows that hold the literals, without them, and those rows' columns. Each
// u comes from a small LP over these rows. A clique is studied when it first turns up fractional.
class DisjunctionSeparator final : public Separator {
 public:
  explicit DisjunctionSeparator(const Problem& problem);

  void separate(SeparationRound& round) override;
  // A disjunction is studied only once, and best before other cuts approximate it.
  int work_factor() const override { return 10; }

 private:
  void study(std::span<const Literal> clique, Implications& implications, CutCollector& collector);
  void record(SparseView form, std::span<const Literal> clique, std::span<double> maxima);
  void add_rows_within(std::span<const int> columns, std::vector<int>& rows,
                       CutCollector& collector) const;
  bool links_literals(std::span<const Literal> clique) const;

  const Problem& problem_;
  /// By column: the problem's short rows that have a continuous column.
  SparseRows short_rows_of_;
  std::vector<char> studied_cliques_;
  std::vector<char> studied_columns_;
  SparseRows rows_;  ///< The inequalities found, as rows_ x <= limits_.
  std::vector<double> limits_;
};

DisjunctionSeparator::DisjunctionSeparator(const Problem& problem)
    : problem_(problem), studied_columns_(problem.column_count()) {
  SparseRows short_rows;
  for (int i = 0; i < problem.rows.size(); ++i) {
    const SparseView row = problem.rows[i];
    const bool mixed = std::ranges::any_of(row, [&](Entry e) { return !problem.integer[e.index]; });
    short_rows.add_row(mixed && row.size() <= kLongestDisjunctiveRow ? row : SparseView());
  }
  short_rows_of_ = short_rows.transposed(problem.column_count());
}

// Whether two rows with the clique's columns share a continuous column, so that what one term of
// the disjunction enforces can bound the other's row.
bool DisjunctionSeparator::links_literals(std::span<const Literal> clique) const {
  std::vector<int> columns;
  for (const Literal literal : clique) {
    if (short_rows_of_[literal.column()].size() > kMostDisjunctiveRows) return false;
    std::vector<int> own;
    for (const Entry& row : short_rows_of_[literal.column()]) {
      if (clique.size() == 1 && problem_.rows[row.index].size() == 2) continue;
      for (const Entry& e : problem_.rows[row.index]) {
        if (!problem_.integer[e.index]) own.push_back(e.index);
      }
    }
    if (clique.size() > 1) sort_unique(own);
    columns.insert(columns.end(), own.begin(), own.end());
  }
  std::ranges::sort(columns);
  return std::ranges::adjacent_find(columns) != columns.end();
}

// Adds the short rows that have no other columns than these.
void DisjunctionSeparator::add_rows_within(std::span<const int> columns, std::vector<int>& rows,
                                           CutCollector& collector) const {
  const auto is_within = [&](Entry e) { return std::ranges::binary_search(columns, e.index); };
  for (const int j : columns) {
    for (const Entry& row : short_rows_of_[j]) {
      if (std::ranges::all_of(problem_.rows[row.index], is_within)) rows.push_back(row.index);
    }
    collector.charge(50 * std::ssize(short_rows_of_[j]));
  }
  sort_unique(rows);
}

void DisjunctionSeparator::study(std::span<const Literal> clique, Implications& implications,
                                 CutCollector& collector) {
  const LpPoint& point = collector.point();
  std::vector<int> rows;
  for (const Literal literal : clique) {
    studied_columns_[literal.column()] = 1;
    for (const Entry& row : short_rows_of_[literal.column()]) rows.push_back(row.index);
  }
  sort_unique(rows);
  if (rows.size() > kMostDisjunctiveRows) return;
  const std::vector<std::vector<Entry>> forms = disjunctive_forms(clique, rows, point);
  std::vector<int> columns;
  for (const int i : rows) {
    for (const Entry& e : point.row(i)) columns.push_back(e.index);
  }
  sort_unique(columns);
  add_rows_within(columns, rows, collector);

  LocalLp lp(std::move(rows), std::move(columns), collector);
  RowSum sum(point);
  const std::size_t terms = clique.size() + 1;
  std::vector<std::vector<double>> maxima(forms.size(), std::vector<double>(terms, -kInfinity));
  for (std::size_t term = 0; term < terms; ++term) {
    std::vector<Literal> literals;
    literals.reserve(clique.size());
    for (std::size_t k = 0; k < clique.size(); ++k)
      literals.push_back(k == term ? clique[k] : clique[k].complement());
    if (!lp.assume(literals, implications)) continue;
    for (std::size_t f = 0; f < forms.size(); ++f) maxima[f][term] = lp.maximum(forms[f], sum);
  }
  collector.charge(lp.work() + 20'000);
  for (std::size_t f = 0; f < forms.size(); ++f) record(forms[f], clique, maxima[f]);
}

// Stores the cut for one form. `maxima` holds u_k for each literal, and u_0 last. A case that is
// infeasible may have any u, and takes the least of the others.
void DisjunctionSeparator::record(SparseView form, std::span<const Literal> clique,
                                  std::span<double> maxima) {
  double least = kInfinity;
  double magnitude = 0;
  for (const double most : maxima) {
    if (most == -kInfinity) continue;
    least = std::min(least, most);
    magnitude += std::abs(most);
  }
  if (!std::isfinite(least + magnitude)) return;
  for (double& most : maxima) most = std::max(most, least);
  double limit = maxima.back() + kCutRoundOff * magnitude;
  for (const Entry& e : form) rows_.push(e.index, e.value);
  for (std::size_t k = 0; k < clique.size(); ++k) {
    const double step = maxima[k] - maxima.back();
    rows_.push(clique[k].column(), clique[k].positive() ? -step : step);
    if (!clique[k].positive()) limit += step;
  }
  rows_.end_row();
  limits_.push_back(limit);
}

void DisjunctionSeparator::separate(SeparationRound& round) {
  Implications& implications = round.rows->implications;
  CutCollector& collector = round.rows->collector;
  const LpPoint& point = collector.point();
  const auto is_fractional = [&](Literal literal) { return point[literal.column()].fractional; };
  studied_cliques_.resize(implications.row_clique_count());
  for (int k = 0; k < studied_cliques_.size() && !collector.exhausted(); ++k) {
    const std::span<const Literal> clique = implications.cliques()[k];
    if (studied_cliques_[k] || std::ranges::none_of(clique, is_fractional)) continue;
    studied_cliques_[k] = 1;
    if (clique.size() > kLargestDisjunction) continue;
    collector.charge(1000);
    if (links_literals(clique)) study(clique, implications, collector);
  }
  for (int j = 0; j < point.column_count() && !collector.exhausted(); ++j) {
    if (!point[j].fractional || !point[j].is_binary() || studied_columns_[j]) continue;
    studied_columns_[j] = 1;
    const Literal single[] = {Literal::of(j, true)};
    if (links_literals(single)) study(single, implications, collector);
  }
  for (int k = 0; k < rows_.size(); ++k) {
    if (dot(rows_[k], point.x()) > limits_[k] + tolerance::kIntegrality)
      collector.add(rows_[k], limits_[k]);
  }
  collector.charge(2 * static_cast<std::int64_t>(rows_.nonzeros()) + implications.take_work());
}

}  // namespace

std::unique_ptr<Separator> make_disjunctive_cuts(const Problem& problem) {
  return std::make_unique<DisjunctionSeparator>(problem);
}

}  // namespace loxia
