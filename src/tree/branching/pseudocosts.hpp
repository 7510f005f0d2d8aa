#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/frontier.hpp"

namespace loxia {

/// What branching on each integer column has achieved so far, in each direction.
class Pseudocosts {
 public:
  enum Measure { kUnitGain, kInferences, kPrunings, kMeasures };
  struct Observation {
    int column = 0;
    bool up = false;
    Measure measure = kUnitGain;
    double value = 0;
  };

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
  /// What is new since the last call, for other threads. Recording starts with the first call.
  std::vector<Observation> take_observations();
  void learn(std::span<const Observation> observations);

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
  using History = std::array<Mean, kMeasures>;

  void record(const Observation& observation);
  double mean(int column, bool up, Measure measure) const;

  std::vector<History> history_;
  History overall_;
  std::vector<Observation> recent_;
  bool keeps_recent_ = false;
};

}  // namespace loxia
