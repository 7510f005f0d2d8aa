#pragma once

#include <vector>

#include "loxia/solve.hpp"
#include "method/incumbent.hpp"
#include "method/reporter.hpp"

namespace loxia {

/// The one gate for points: checks them on the user's model, asks for lazy rows, keeps the pool of
/// the best and tells the hooks. It takes points of the standard form or of the model.
class ModelIncumbent final : public Incumbent {
 public:
  ModelIncumbent(const Model& model, const Hooks& hooks, int pool_size, Reporter& reporter);

  Verdict offer(std::span<const double> x, std::string_view source) override;
  std::optional<double> evaluate(std::span<const double> x) const override;
  double value() const override { return pool_.empty() ? kInfinity : sign_ * pool_[0].objective; }
  std::span<const double> point() const override;
  bool has_lazy_rows() const override { return static_cast<bool>(hooks_.lazy_rows); }
  std::span<const LazyRow> lazy_rows() override { return lazy_rows_; }

  /// Best first, with objectives in the model's sense.
  const std::vector<Solution>& pool() const { return pool_; }

 private:
  std::optional<Solution> verified(std::span<const double> x) const;
  bool passes_lazy_rows(std::span<const double> x);
  void add_to_pool(Solution solution);

  const Model& model_;
  const Hooks& hooks_;
  Reporter& reporter_;
  double sign_;
  std::size_t pool_size_;
  std::vector<Solution> pool_;
  std::vector<LazyRow> lazy_rows_;
  Model lazy_model_;  ///< Validates the user's rows.
};

}  // namespace loxia
