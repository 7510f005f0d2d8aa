#pragma once

#include "context/incumbent.hpp"

namespace loxia::test {

/// An incumbent that has the value a test gives it, and takes no point.
class GivenValue final : public Incumbent {
 public:
  Verdict offer(std::span<const double> /*x*/, std::string_view /*source*/) override {
    return Verdict::Infeasible;
  }
  std::optional<double> evaluate(std::span<const double> /*x*/) const override {
    return std::nullopt;
  }
  double value() const override { return best; }
  std::span<const double> point() const override { return {}; }
  bool has_lazy_rows() const override { return false; }
  std::span<const LazyRow> lazy_rows() override { return {}; }

  double best = kInfinity;
};

}  // namespace loxia::test
