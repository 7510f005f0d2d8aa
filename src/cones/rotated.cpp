#include <numbers>
#include <utility>

#include "cones/family.hpp"
#include "cones/norm.hpp"

namespace loxia {
namespace {

// Below this share of its range, a head gives a tangent that is nearly the face where it is zero.
constexpr double kSmallestHeadShare = 1e-2;

// The pair (u, v) with u - v = difference and 2 u v = tail_square, computed without cancellation.
std::pair<double, double> boundary_heads(double difference, double tail_square) {
  const double half = difference / 2;
  const double larger = std::abs(half) + std::sqrt(half * half + tail_square / 2);
  const double smaller = larger > 0 ? tail_square / (2 * larger) : 0;
  return difference >= 0 ? std::pair(larger, smaller) : std::pair(smaller, larger);
}

// Every operation is that of the second-order cone ((r + s) / sqrt 2, (r - s) / sqrt 2, t).
class RotatedCone final : public Cone {
 public:
  explicit RotatedCone(int size) : size_(size) {}

  ConeKind kind() const override { return ConeKind::RotatedSecondOrder; }
  int size() const override { return size_; }
  double exponent() const override { return 0; }
  int norm_heads() const override { return 2; }
  bool bounds_magnitudes() const override { return true; }
  bool tightens_exactly() const override { return true; }
  bool is_steep() const override { return false; }
  int scale_count() const override { return 2; }
  MemberScale member_scale(int member) const override {
    return member < 2 ? MemberScale{member, member} : MemberScale{0, 1};
  }
  int direction(int member) const override { return member < 2 ? 1 : 0; }

  double violation(std::span<const double> y) const override {
    const auto [r, s] = boundary_heads(y[0] - y[1], squared_norm(y.subspan(2)));
    return std::max(0.0, std::numbers::sqrt2 * (r < s ? r - y[0] : s - y[1]));
  }

  void project_dual(std::span<double> z) const override {
    const auto [u, v] = boundary_heads(z[0] - z[1], squared_norm(z.subspan(2)));
    z[0] = std::max(z[0], u);
    z[1] = std::max(z[1], v);
  }

  // In the second-order form of the cone, the box says that the head is at least |t_i| for each i.
  // A cone of size three also gets the diamond, the four tangents between those of the box.
  void initial_rays(SparseRows& rays) const override {
    add_unit_ray(0, rays);
    add_unit_ray(1, rays);
    const auto add_both_signs = [&](double u, int member) {
      for (const double sign : {1.0, -1.0}) {
        rays.push(0, u);
        rays.push(1, 1 / (2 * u));
        rays.push(member, sign);
        rays.end_row();
      }
    };
    for (int i = 2; i < size_; ++i) add_both_signs(1 / std::numbers::sqrt2, i);
    if (size_ != 3) return;
    add_both_signs(1 + 1 / std::numbers::sqrt2, 2);
    add_both_signs(1 - 1 / std::numbers::sqrt2, 2);
  }

  void extreme_rays(std::span<const double> z, SparseRows& rays) const override {
    const double tail_square = squared_norm(z.subspan(2));
    if (tail_square == 0) return;
    const auto [u, v] = boundary_heads(z[0] - z[1], tail_square);
    rays.push(0, u);
    rays.push(1, v);
    end_ray_with_tail(2, z.subspan(2), 1, rays);
  }

  void separate(std::span<const double> y, SparseRows& rays) const override {
    if (violation(y) == 0) return;
    const auto [r, s] = boundary_heads(y[0] - y[1], squared_norm(y.subspan(2)));
    if (r + s == 0) return add_unit_ray(0, rays);
    // The tangent at (r, s, t).
    rays.push(0, s / (r + s));
    rays.push(1, r / (r + s));
    end_ray_with_tail(2, y.subspan(2), -1 / (r + s), rays);
  }

  // With one head bounded and the other not, the cone is the epigraph of |t|^2 / (2 r). Its tangent
  // at the given r and t is the same however the heads are scaled.
  void separate_within(std::span<const Interval> ranges, std::span<const double> y,
                       SparseRows& rays) const override {
    const int held = ranges[0].is_constant() || ranges[1].upper == kInfinity ? 0 : 1;
    const bool epigraph = ranges[held].is_constant() || ranges[1 - held].upper == kInfinity;
    if (!epigraph || !(y[held] > kSmallestHeadShare * ranges[held].upper)) return separate(y, rays);
    const double needed = squared_norm(y.subspan(2)) / (2 * y[held]);
    if (y[1 - held] >= needed) return;
    const double sum = y[held] + needed;
    rays.push(0, (held == 0 ? needed : y[held]) / sum);
    rays.push(1, (held == 0 ? y[held] : needed) / sum);
    end_ray_with_tail(2, y.subspan(2), -1 / sum, rays);
  }

  void tighten(std::span<Interval> y) const override {
    const double needed = smallest_squared_norm(y.subspan(2)) / 2;
    for (const int head : {0, 1}) {
      const double other = y[1 - head].upper;
      raise_lower(y[head], other > 0 ? needed / other : 0);
    }
    const double limit = 2 * product_limit(y[0].upper, y[1].upper);
    if (limit > 0) return limit_squared_norm(y.subspan(2), limit);
    for (Interval& t : y.subspan(2)) limit_magnitude(t, 0);
  }

  bool find_face(std::span<const Interval> y, Face& face) const override {
    return find_norm_face(2, y, face);
  }

  bool complete_dual(std::span<const Interval> y, std::span<double> z) const override {
    const double tail_square = squared_norm(z.subspan(2));
    const bool first_zero = y[0].upper <= 0;
    const bool second_zero = y[1].upper <= 0;
    if (tail_square == 0) {
      for (const int head : {0, 1}) z[head] = std::max(z[head], 0.0);
      return true;
    }
    if (first_zero == second_zero) {
      const bool exact = first_zero || violation(z) <= kRoundOff * std::sqrt(tail_square);
      project_dual(z);
      return exact;
    }
    double& raised = z[first_zero ? 0 : 1];
    double& other = z[first_zero ? 1 : 0];
    const bool exact = other > kRoundOff * std::sqrt(tail_square);
    if (!exact) other = kFaceApproximation * std::sqrt(tail_square);
    raised = std::max(raised, tail_square / (2 * other));
    return exact;
  }

 private:
  int size_;
};

class RotatedFamily final : public ConeFamily {
 public:
  bool takes(int members, int /*weights*/) const override { return members >= 2; }
  std::string_view needs() const override { return "at least 2 members"; }
  bool has_weights() const override { return false; }
  double Violations::*violation_field() const override { return &Violations::second_order; }
  ConePtr make(int size, double /*exponent*/) const override { return rotated_cone(size); }
  // It is its own dual.
  void map_dual(double /*exponent*/, std::span<Entry> /*members*/) const override {}
};

}  // namespace

ConePtr rotated_cone(int size) { return std::make_shared<RotatedCone>(size); }

const ConeFamily& rotated_family() {
  static const RotatedFamily family;
  return family;
}

}  // namespace loxia
