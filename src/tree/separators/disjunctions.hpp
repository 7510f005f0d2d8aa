#pragma once

#include <vector>

#include "tree/separators/cut_collector.hpp"

namespace loxia {

/// Tightens big-M rows over a whole disjunction. At most one literal l_k of a clique is true, so a
/// linear form f that is at most u_k when l_k is, and at most u_0 when none is, obeys
///
///   f <= u_0 + sum (u_k - u_0) l_k.
///
/// The forms are the short rows that hold the literals, without them, and those rows' columns. Each
/// u comes from a small LP over these rows. A clique is studied when it first turns up fractional.
class DisjunctionSeparator {
 public:
  explicit DisjunctionSeparator(const Problem& problem);

  void separate(Implications& implications, CutCollector& collector);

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

}  // namespace loxia
