#include <algorithm>
#include <cmath>

#include "conic/nonsymmetric_barrier.hpp"

namespace loxia::conic {
namespace {

/// F(r, s, t) = -log(s log(r / s) - t) - log r - log s.
class ExponentialBarrier final : public NonsymmetricBarrier {
 public:
  ExponentialBarrier() : NonsymmetricBarrier(1, 1, 1) {}

  void central_point(double* e) const override {
    Vector3{1.290927709856958, 0.8051020015847954, -0.8278383990656786}.store(e);
  }
  bool is_interior(const Vector3& s) const override {
    return s.x > 0 && s.y > 0 && s.y * std::log(s.x / s.y) > s.z;
  }
  bool is_dual_interior(const Vector3& z) const override {
    return z.x > 0 && z.z < 0 && dual_margin(z) > 0;
  }

  // For z = (u, v, w), y = -1 / (w s) solves y + log(1 + y) = margin. The left side is concave, so
  // Newton's method rises to the root from below.
  Vector3 conjugate_point(const Vector3& z) const override {
    constexpr int kMaxSteps = 20;
    constexpr double kLastStep = 1e-8;
    const double margin = dual_margin(z);
    double y = margin < 2 ? margin / 2 : margin - std::log1p(margin);
    for (int k = 0; k < kMaxSteps; ++k) {
      const double step = (margin - y - std::log1p(y)) * (1 + y) / (2 + y);
      y += step;
      if (step * step <= kLastStep * kLastStep * y * (1 + y)) break;
    }
    const double s = -1 / (z.z * y);
    const double r = (1 - z.z * s) / z.x;
    return {r, s, s * std::log(r / s) + 1 / z.z};
  }

 private:
  static double dual_margin(const Vector3& z) { return 1 - z.y / z.z + std::log(-z.x / z.z); }

  Mean mean(double r, double s) const override {
    const double log_ratio = std::log(r / s);
    return {s * log_ratio, {s / r, log_ratio - 1, 0}, s, {0, 1, 0}};
  }
};

}  // namespace

std::unique_ptr<LowRankBarrier> exponential_barrier() {
  return std::make_unique<ExponentialBarrier>();
}

}  // namespace loxia::conic
