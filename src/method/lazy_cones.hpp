#pragma once

#include <vector>

#include "method/incumbent.hpp"
#include "model/problem.hpp"
#include "support/statistics.hpp"

namespace loxia {

/// The incumbent of a problem, seen from a relaxation in the same columns that has widened some of
/// its PSD cones. A point outside one of those is cut off by a lazy row.
class LazyCones final : public Incumbent {
 public:
  LazyCones(Incumbent& parent, const Problem& problem, std::span<const int> cones,
            Statistic& counter);

  Verdict offer(std::span<const double> x, std::string_view source) override;
  std::optional<double> evaluate(std::span<const double> x) const override {
    return parent_.evaluate(x);
  }
  double value() const override { return parent_.value(); }
  std::span<const double> point() const override { return parent_.point(); }
  bool has_lazy_rows() const override { return true; }
  std::span<const LazyRow> lazy_rows() override;

 private:
  struct Block {
    ConeBlock block;
    std::vector<std::size_t> rows;  ///< Its cuts, in `rows_`.
  };
  struct Finding {
    bool is_outside = false;
    std::optional<LazyRow> cut;
  };

  Finding separate(const Block& lazy, std::span<const double> x) const;

  Incumbent& parent_;
  const Problem& problem_;
  std::vector<Block> blocks_;
  Statistic& counter_;
  std::vector<LazyRow> rows_;  ///< The parent's among them.
  std::size_t parent_rows_ = 0;
};

}  // namespace loxia
