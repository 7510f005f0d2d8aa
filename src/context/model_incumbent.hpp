#pragma once

#include <functional>

#include "context/incumbent.hpp"
#include "context/reporter.hpp"
#include "loxia/solve.hpp"

namespace loxia {

/// A point that has passed `check` on the model.
struct CheckedPoint {
  Solution solution;
  double value = 0;  ///< Its objective, as one to minimize.
  Violations violations;

  /// Whether it is within the absolute `kFeasibilityLimits`. `check` alone allows more where a
  /// constraint's terms are large.
  bool is_within_limits() const;
};

/// The one gate for points: checks them on the user's model, asks for lazy rows, keeps the pool of
/// the best and tells the hooks. All is in the user's units.
class ModelIncumbent {
 public:
  /// A further test of a lazy row at the point in hand, beside the absolute one.
  using RowTest = std::function<bool(const LazyRow&)>;

  ModelIncumbent(const Model& model, const Hooks& hooks, int pool_size, Reporter& reporter);

  const Model& model() const { return model_; }

  /// Nothing if x fails the check. Its integers must be whole, and columns beyond the model's are
  /// ignored. Thread-safe.
  std::optional<CheckedPoint> checked(std::span<const double> x) const;
  /// Whether the objective at x is good enough for the pool, were x feasible.
  bool has_use_for(std::span<const double> x) const;
  Verdict offer(CheckedPoint point, std::string_view source, const RowTest& holds);

  double value() const { return pool_.empty() ? kInfinity : sign_ * pool_[0].objective; }
  std::span<const double> point() const;
  bool has_lazy_rows() const { return static_cast<bool>(hooks_.lazy_rows); }
  std::span<const LazyRow> lazy_rows() const { return lazy_rows_; }

  /// Best first, with objectives in the model's sense.
  const std::vector<Solution>& pool() const { return pool_; }
  /// Of the best point. Checking it again could take seconds, on a large PSD cone.
  const Violations& violations() const { return violations_; }

 private:
  bool passes_lazy_rows(std::span<const double> x, const RowTest& holds);
  void add_to_pool(Solution solution);

  const Model& model_;
  const Hooks& hooks_;
  Reporter& reporter_;
  double sign_;
  std::size_t pool_size_;
  std::vector<Solution> pool_;
  Violations violations_;
  std::vector<LazyRow> lazy_rows_;
  Model lazy_model_;  ///< Validates the user's rows.
};

}  // namespace loxia
