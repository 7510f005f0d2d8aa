#include "tree/branching/pseudocosts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace loxia {
namespace {

// In a product, a side without gain counts as this share of the average.
constexpr double kLeastSideShare = 1e-6;
constexpr double kPruningWeight = 1e-4;
constexpr double kInferenceWeight = 1e-4;
// A shorter step says little about the gain per unit.
constexpr double kShortestDistance = 1e-4;
constexpr double kMostStoredObservations = 1e6;

// The product of the two sides, relative to the average and mapped to [0, 1).
double product_score(double down, double up, double average) {
  if (!(average > 0)) return 0;
  const double product =
      std::max(down / average, kLeastSideShare) * std::max(up / average, kLeastSideShare);
  return product / (1 + product);
}

}  // namespace

void Pseudocosts::learn(std::span<const Observation> observations) {
  for (const auto& [column, up, measure, value] : observations) {
    history_[2 * column + (up ? 1 : 0)][measure].add(value);
    overall_[measure].add(value);
  }
}

void Pseudocosts::record(const Observation& observation) {
  learn({&observation, 1});
  if (keeps_recent_) recent_.push_back(observation);
}

std::vector<Pseudocosts::Observation> Pseudocosts::take_observations() {
  keeps_recent_ = true;
  return std::exchange(recent_, {});
}

double Pseudocosts::mean(int column, bool up, Measure measure) const {
  return history_[2 * column + (up ? 1 : 0)][measure].value_or(overall_[measure].value_or(1));
}

void Pseudocosts::record_gain(int column, bool up, double distance, double gain) {
  if (!std::isfinite(gain) || distance <= 0) return;
  record({column, up, kUnitGain, std::max(gain, 0.0) / std::max(distance, kShortestDistance)});
}

void Pseudocosts::record_effect(int column, bool up, int inferences, bool pruned) {
  record({column, up, kInferences, static_cast<double>(inferences)});
  record({column, up, kPrunings, pruned ? 1.0 : 0.0});
}

double Pseudocosts::gain(int column, bool up, double value) const {
  return mean(column, up, kUnitGain) * (up ? std::ceil(value) - value : value - std::floor(value));
}

int Pseudocosts::observations(int column) const {
  return static_cast<int>(
      std::min(history_[2 * column][kUnitGain].count, history_[2 * column + 1][kUnitGain].count));
}

double Pseudocosts::score(int column, double down_gain, double up_gain) const {
  const auto tie_score = [&](Measure measure) {
    return product_score(mean(column, false, measure), mean(column, true, measure),
                         overall_[measure].value_or(0));
  };
  return product_score(down_gain, up_gain, overall_[kUnitGain].value_or(1)) +
         kPruningWeight * tie_score(kPrunings) + kInferenceWeight * tie_score(kInferences);
}

std::vector<Frontier::Pseudocost> Pseudocosts::gains() const {
  std::vector<Frontier::Pseudocost> gains;
  for (int k = 0; k < history_.size(); ++k) {
    const Mean& gain = history_[k][kUnitGain];
    if (gain.count == 0) continue;
    gains.push_back({k / 2, k % 2 == 1, gain.value_or(0),
                     static_cast<int>(std::min(gain.count, kMostStoredObservations))});
  }
  return gains;
}

void Pseudocosts::add_gains(std::span<const Frontier::Pseudocost> gains) {
  for (const auto& [column, up, gain, observations] : gains) {
    for (Mean* mean : {&history_[2 * column + (up ? 1 : 0)][kUnitGain], &overall_[kUnitGain]}) {
      mean->sum += gain * observations;
      mean->count += observations;
    }
  }
}

}  // namespace loxia
