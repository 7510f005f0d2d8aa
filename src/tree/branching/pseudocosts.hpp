#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/frontier.hpp"

namespace loxia {

/// What branching on each integer column has achieved so far, in each direction.
class Pseudocosts {
 public:
  explicit Pseudocosts(int column_count) : history_(2 * static_cast<std::size_t>(column_count)) {}

  /// A branch that moved the column by `distance` raised the objective by `gain`.
  void record_gain(int column, bool up, double distance, double gain);
  /// A branch fixed this many other bounds, and was or was not pruned at once.
  void record_effect(int column, bool up, int inferences, bool pruned);

  /// The expected gain of rounding `value` up or down.
  double gain(int column, bool up, double value) const;
  /// The fewer of the two directions' observations.
  int observations(int column) const;
  /// The product of the gains, with inferences and prunings to break near ties.
  double score(int column, double down_gain, double up_gain) const;

  std::vector<Frontier::Pseudocost> gains() const;
  void add_gains(std::span<const Frontier::Pseudocost> gains);
  /// Adds what `other` has learned since it was equal to `base`.
  void merge(const Pseudocosts& other, const Pseudocosts& base);

 private:
  struct Mean {
    double sum = 0;
    double count = 0;

    void add(double value) {
      sum += value;
      ++count;
    }
    double value_or(double fallback) const { return count > 0 ? sum / count : fallback; }
  };
  enum Measure { kUnitGain, kInferences, kPrunings, kMeasures };
  using History = std::array<Mean, kMeasures>;

  void record(int column, bool up, Measure measure, double value);
  double mean(int column, bool up, Measure measure) const;

  std::vector<History> history_;
  History overall_;
};

}  // namespace loxia
