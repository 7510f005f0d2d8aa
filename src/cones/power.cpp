#include "cones/deepest_ray.hpp"
#include "cones/family.hpp"
#include "cones/norm.hpp"

namespace loxia {
namespace {

constexpr double kLargestLogRatio = 300;
constexpr double kInitialLogRatios[] = {-3, 0, 3};

// The dual cone is (u / a)^a (v / (1 - a))^(1 - a) >= |w|.
class PowerCone final : public Cone {
 public:
  explicit PowerCone(double exponent) : weight_{exponent, 1 - exponent} {}

  ConeKind kind() const override { return ConeKind::Power; }
  int size() const override { return 3; }
  double exponent() const override { return weight_[0]; }
  int norm_heads() const override { return 0; }
  bool bounds_magnitudes() const override { return true; }
  bool tightens_exactly() const override { return true; }
  bool is_steep() const override { return true; }
  int scale_count() const override { return 2; }
  MemberScale member_scale(int member) const override {
    return member < 2 ? MemberScale{member, member} : MemberScale{0, 1, weight_[0]};
  }
  int direction(int member) const override { return member < 2 ? 1 : 0; }

  double violation(std::span<const double> y) const override {
    return std::max({0.0, -y[0], -y[1], std::abs(y[2]) - mean(y[0], y[1])});
  }

  // The shortest of three moves: raise u, raise v, or shrink w.
  void project_dual(std::span<double> z) const override {
    for (const int k : {0, 1}) z[k] = std::max(z[k], 0.0);
    const double allowed = dual_mean(z);
    const double excess = std::abs(z[2]) - allowed;
    if (excess <= 0) return;
    const double raised[] = {least_dual_base(0, z), least_dual_base(1, z)};
    const int k = raised[0] - z[0] < raised[1] - z[1] ? 0 : 1;
    if (raised[k] - z[k] < excess && raised[k] > 0) {
      z[k] = raised[k];
    } else {
      z[2] = std::copysign(allowed, z[2]);
    }
  }

  void initial_rays(SparseRows& rays) const override {
    add_unit_ray(0, rays);
    add_unit_ray(1, rays);
    for (const double log_ratio : kInitialLogRatios) {
      for (const double sign : {1.0, -1.0}) add_ray(tangent(log_ratio, sign), rays);
    }
  }

  void extreme_rays(std::span<const double> z, SparseRows& rays) const override {
    Ray3 ray{z[0], z[1], z[2]};
    project_dual(ray);
    if (ray[2] == 0) return;
    const double shrink = std::abs(ray[2]) / dual_mean(ray);
    add_ray({shrink * ray[0], shrink * ray[1], ray[2]}, rays);
  }

  // Tries the tangents at the boundary points reached by moving one member.
  void separate(std::span<const double> y, SparseRows& rays) const override {
    if (violation(y) == 0) return;
    const double p = y[0], q = y[1], t = y[2];
    DeepestRay deepest(y);
    deepest.offer({1, 0, 0});
    deepest.offer({0, 1, 0});
    if (t != 0) {
      const double log_t = std::log(std::abs(t));
      deepest.offer(tangent(p > 0 && q > 0 ? std::log(p) - std::log(q) : 0, t));
      if (q > 0) deepest.offer(tangent((log_t - std::log(q)) / weight_[0], t));
      if (p > 0) deepest.offer(tangent((std::log(p) - log_t) / weight_[1], t));
    }
    deepest.add_to(rays);
  }

  void tighten(std::span<Interval> y) const override {
    for (const int k : {0, 1}) {
      const double other = y[1 - k].upper;
      raise_lower(y[k], other > 0 ? least_base(k, other, smallest_magnitude(y[2])) : 0);
    }
    limit_magnitude(y[2], mean(y[0].upper, y[1].upper));
  }

  bool find_face(std::span<const Interval> y, Face& face) const override {
    return find_norm_face(2, y, face);
  }

  bool complete_dual(std::span<const Interval> y, std::span<double> z) const override {
    const double size = std::abs(z[2]);
    const int k = y[0].upper <= 0 ? 0 : 1;
    if (size == 0 || y[k].upper > 0) {
      project_dual(z);
      return std::abs(z[2]) >= (1 - kRoundOff) * size;
    }
    double& other = z[1 - k];
    const bool missing = other <= kRoundOff * size;
    const bool exact = !missing || y[1 - k].upper <= 0;
    if (missing) other = size * (exact ? weight_[1 - k] : kFaceApproximation);
    const double needed = least_dual_base(k, z);
    if (needed < kInfinity) z[k] = std::max(z[k], needed);
    project_dual(z);
    return exact && needed < kInfinity;
  }

 private:
  double mean(double p, double q) const {
    return p <= 0 || q <= 0 ? 0 : std::pow(p, weight_[0]) * std::pow(q, weight_[1]);
  }
  double dual_mean(std::span<const double> z) const {
    return mean(z[0] / weight_[0], z[1] / weight_[1]);
  }

  // The least base k whose mean with the other base reaches `target`.
  double least_base(int k, double other, double target) const {
    return std::pow(target / std::pow(other, weight_[1 - k]), 1 / weight_[k]);
  }
  double least_dual_base(int k, std::span<const double> z) const {
    return weight_[k] * least_base(k, z[1 - k] / weight_[1 - k], std::abs(z[2]));
  }

  // The extreme ray that touches the cone where log(p / q) = log_ratio and t has this sign.
  Ray3 tangent(double log_ratio, double sign) const {
    log_ratio = std::clamp(log_ratio, -kLargestLogRatio, kLargestLogRatio);
    return {weight_[0] * std::exp(-weight_[1] * log_ratio),
            weight_[1] * std::exp(weight_[0] * log_ratio), sign > 0 ? -1.0 : 1.0};
  }

  double weight_[2];
};

class PowerFamily final : public ConeFamily {
 public:
  bool takes(int members, int weights) const override { return members >= weights; }
  std::string_view needs() const override { return "a member for each weight"; }
  bool has_weights() const override { return true; }
  double Violations::*violation_field() const override { return &Violations::power; }
  ConePtr make(int /*size*/, double exponent) const override { return power_cone(exponent); }
  // The dual cone is the primal one with each base divided by its weight.
  void map_dual(double exponent, std::span<Entry> members) const override {
    members[0].value = 1 / exponent;
    members[1].value = 1 / (1 - exponent);
  }
};

}  // namespace

ConePtr power_cone(double exponent) { return std::make_shared<PowerCone>(exponent); }

const ConeFamily& power_family() {
  static const PowerFamily family;
  return family;
}

}  // namespace loxia
