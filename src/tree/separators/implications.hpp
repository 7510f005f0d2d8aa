#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "support/stop.hpp"
#include "tree/propagation/cone_propagator.hpp"
#include "tree/propagation/row_propagator.hpp"
#include "tree/separators/clique_table.hpp"

namespace loxia {

/// A bound that depends on a binary column.
struct VariableBound {
  int binary = -1;
  double at_zero = 0;
  double at_one = 0;

  bool exists() const { return binary >= 0; }
  double slope() const { return at_one - at_zero; }
  double at(double binary_value) const { return at_zero + slope() * binary_value; }
};

struct Implication {
  int column = 0;
  bool is_upper = false;
  VariableBound bound;
};

/// What the values of binary columns imply through the rows and cones: bounds on other columns,
/// and conflicts between literals. A column is probed when it first turns up fractional.
class Implications {
 public:
  explicit Implications(const Problem& problem);

  /// Takes bounds that hold in the whole tree.
  void tighten(std::span<const double> lower, std::span<const double> upper);
  /// Probes the binaries that are fractional in x, until this much work is yet to be taken.
  void probe(std::span<const double> x, std::int64_t most_work, const Stop& stop);
  /// The ranges of some columns when all the literals are true. False if they cannot be.
  bool ranges_given(std::span<const Literal> literals, std::span<const int> columns,
                    std::vector<Interval>& ranges);
  std::int64_t take_work() { return std::exchange(work_, 0); }

  /// Whether no point is left; nothing else is meaningful then.
  bool is_infeasible() const { return domain_.is_empty(); }
  /// The given bounds, with what propagation and probing add.
  std::span<const double> lower() const { return domain_.lower(); }
  std::span<const double> upper() const { return domain_.upper(); }
  /// Those on columns that are not binary.
  std::span<const Implication> bounds() const { return bounds_; }
  const CliqueTable& cliques() const { return cliques_; }
  /// So many cliques, the first, come from single rows.
  int row_clique_count() const { return std::max(row_cliques_, 0); }

 private:
  bool is_binary(int column) const;
  void propagate();
  void backtrack(int mark);
  /// Appends the last change of each bound that follows. False if the value is infeasible.
  bool try_value(int binary, bool value, std::vector<BoundChange>& changes);
  void probe_column(int binary);
  void record_conflicts(Literal assumed, std::span<const BoundChange> changes);
  void record_bounds(int binary);

  const Problem& problem_;
  Domain domain_;
  RowPropagator rows_;
  ConePropagator cones_;
  CliqueTable cliques_;
  int row_cliques_ = -1;  ///< Until the rows have been read.
  std::vector<Implication> bounds_;
  std::vector<char> probed_;
  std::vector<BoundChange> if_zero_;
  std::vector<BoundChange> if_one_;
  std::vector<char> known_conflict_;  ///< By literal; scratch.
  std::int64_t work_ = 0;
};

}  // namespace loxia
