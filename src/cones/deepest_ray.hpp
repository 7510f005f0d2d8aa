#pragma once

#include <array>
#include <cmath>
#include <span>

#include "linalg/sparse_rows.hpp"

namespace loxia {

using Ray3 = std::array<double, 3>;

inline void add_ray(const Ray3& ray, SparseRows& rays) {
  for (int k = 0; k < 3; ++k) rays.push(k, ray[k]);
  rays.end_row();
}

/// Among candidate rays of a three-dimensional cone, keeps the one whose plane is farthest from a
/// point on its wrong side.
class DeepestRay {
 public:
  explicit DeepestRay(std::span<const double> y) : y_(y) {}

  void offer(Ray3 ray) {
    const double norm = std::hypot(ray[0], ray[1], ray[2]);
    for (double& value : ray) value /= norm;
    const double depth = -(ray[0] * y_[0] + ray[1] * y_[1] + ray[2] * y_[2]);
    if (depth > depth_) {
      depth_ = depth;
      best_ = ray;
    }
  }

  void add_to(SparseRows& rays) const {
    if (depth_ > 0) add_ray(best_, rays);
  }

 private:
  std::span<const double> y_;
  Ray3 best_{};
  double depth_ = 0;
};

}  // namespace loxia
