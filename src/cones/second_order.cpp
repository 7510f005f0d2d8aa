#include "cones/family.hpp"
#include "cones/norm.hpp"

namespace loxia {
namespace {

// The diamond has 2^n rays. Longer tails get it through the extended formulation.
constexpr int kLongestDiamond = 4;

class SecondOrderCone final : public Cone {
 public:
  explicit SecondOrderCone(int size) : size_(size) {}

  ConeKind kind() const override { return ConeKind::SecondOrder; }
  int size() const override { return size_; }
  double exponent() const override { return 0; }
  int norm_heads() const override { return 1; }
  bool bounds_magnitudes() const override { return true; }
  bool tightens_exactly() const override { return true; }
  bool is_steep() const override { return false; }
  int scale_count() const override { return 1; }
  MemberScale member_scale(int /*member*/) const override { return {}; }
  int direction(int member) const override { return member == 0 ? 1 : 0; }

  double violation(std::span<const double> y) const override {
    return std::max(0.0, tail_norm(y) - y[0]);
  }

  void project_dual(std::span<double> z) const override { z[0] = std::max(z[0], tail_norm(z)); }

  // The box r >= |t_i| and the diamond r >= sum |t_i| / sqrt n.
  void initial_rays(SparseRows& rays) const override {
    const int n = size_ - 1;
    if (n == 0) add_unit_ray(0, rays);
    for (int i = 1; i <= n; ++i) {
      for (const double sign : {1.0, -1.0}) {
        rays.push(0, 1);
        rays.push(i, sign);
        rays.end_row();
      }
    }
    if (n < 2 || n > kLongestDiamond) return;
    for (int signs = 0; signs < 1 << n; ++signs) {
      rays.push(0, 1);
      for (int i = 0; i < n; ++i) rays.push(i + 1, ((signs >> i & 1) != 0 ? -1 : 1) / std::sqrt(n));
      rays.end_row();
    }
  }

  void extreme_rays(std::span<const double> z, SparseRows& rays) const override {
    const double norm = tail_norm(z);
    if (norm == 0) return;
    rays.push(0, norm);
    end_ray_with_tail(1, z.subspan(1), 1, rays);
  }

  void separate(std::span<const double> y, SparseRows& rays) const override {
    const double norm = tail_norm(y);
    if (norm <= y[0]) return;
    rays.push(0, 1);
    end_ray_with_tail(1, y.subspan(1), norm > 0 ? -1 / norm : 0, rays);
  }

  void tighten(std::span<Interval> y) const override {
    raise_lower(y[0], std::sqrt(smallest_squared_norm(y.subspan(1))));
    limit_squared_norm(y.subspan(1), product_limit(y[0].upper, y[0].upper));
  }

  bool find_face(std::span<const Interval> y, Face& face) const override {
    return find_norm_face(1, y, face);
  }

  bool complete_dual(std::span<const Interval> y, std::span<double> z) const override {
    const double head = z[0];
    project_dual(z);
    return y[0].upper <= 0 || z[0] - head <= kRoundOff * z[0];
  }

 private:
  static double tail_norm(std::span<const double> y) {
    return std::sqrt(squared_norm(y.subspan(1)));
  }

  int size_;
};

class SecondOrderFamily final : public ConeFamily {
 public:
  bool takes(int members, int /*weights*/) const override { return members >= 1; }
  std::string_view needs() const override { return "at least 1 member"; }
  bool has_weights() const override { return false; }
  double Violations::*violation_field() const override { return &Violations::second_order; }
  ConePtr make(int size, double /*exponent*/) const override { return second_order_cone(size); }
  // It is its own dual.
  void map_dual(double /*exponent*/, std::span<Entry> /*members*/) const override {}
};

}  // namespace

ConePtr second_order_cone(int size) { return std::make_shared<SecondOrderCone>(size); }

const ConeFamily& second_order_family() {
  static const SecondOrderFamily family;
  return family;
}

}  // namespace loxia
