#include <numbers>

#include "cones/deepest_ray.hpp"
#include "cones/family.hpp"
#include "cones/norm.hpp"

namespace loxia {
namespace {

constexpr double kLargestExponent = 700;
constexpr double kInitialSlopes[] = {-3, -1, 0, 1, 3};
constexpr int kBisections = 100;

// The least r, and the greatest t, that the other two members allow; s > 0. The least r may
// overflow to infinity: a cap would make it flat in t, and a secant through it invalid.
double least_r(double s, double t) { return s * std::exp(t / s); }
double greatest_t(double r, double s) { return s > 0 ? s * (std::log(r) - std::log(s)) : 0; }

// The least v of a dual point (u, v, w) with u > 0 > w.
double least_v(double u, double w) { return w - w * (std::log(-w) - std::log(u)); }

// The extreme ray that touches the cone where t / s = slope.
Ray3 exponential_tangent(double slope) {
  slope = std::clamp(slope, -kLargestExponent, kLargestExponent);
  const double shrink = std::exp(-std::abs(slope));
  return slope > 0 ? Ray3{shrink, slope - 1, -1} : Ray3{1, (slope - 1) * shrink, -shrink};
}

// The last s on the way from `outside` to `inside` at which (r, s, t) is not yet in the cone.
double boundary_s(double r, double t, double outside, double inside) {
  for (int step = 0; step < kBisections; ++step) {
    const double middle = (outside + inside) / 2;
    if (middle == outside || middle == inside) break;
    (greatest_t(r, middle) < t ? outside : inside) = middle;
  }
  return outside;
}

class ExponentialCone final : public Cone {
 public:
  ConeKind kind() const override { return ConeKind::Exponential; }
  int size() const override { return 3; }
  double exponent() const override { return 0; }
  int norm_heads() const override { return 0; }
  bool bounds_magnitudes() const override { return false; }
  bool tightens_exactly() const override { return true; }
  bool is_steep() const override { return true; }
  int scale_count() const override { return 2; }
  MemberScale member_scale(int member) const override {
    return member == 0 ? MemberScale{0, 0} : MemberScale{1, 1};
  }
  int direction(int member) const override { return 1 - member; }

  // The smallest move of one member into the cone, or onto its face s = 0.
  double violation(std::span<const double> y) const override {
    const double r = y[0], s = y[1], t = y[2];
    double miss = std::max({std::abs(s), -r, t});
    if (s > 0) miss = std::min(miss, least_r(s, t) - r);
    if (s > 0 && r > 0) miss = std::min(miss, t - greatest_t(r, s));
    return std::max(miss, 0.0);
  }

  // K* is the closure of the points (u, v, w) with u > 0 > w and v >= least_v(u, w). Takes the
  // shortest of three moves into it: raise u, raise v, or go to the face w = 0.
  void project_dual(std::span<double> z) const override {
    double &u = z[0], &v = z[1], &w = z[2];
    const double to_face = std::max({std::abs(w), -u, -v});
    if (w < 0) {
      const double new_u =
          -w * std::exp(std::clamp(v / w - 1, -kLargestExponent, kLargestExponent));
      const double new_v = u > 0 ? least_v(u, w) : kInfinity;
      if (v >= new_v) return;
      if (std::min(new_u - u, new_v - v) < to_face && new_u > 0) {
        if (new_u - u < new_v - v) u = std::max(u, new_u);
        v = std::max(v, least_v(u, w));
        return;
      }
    }
    u = std::max(u, 0.0);
    v = std::max(v, 0.0);
    w = 0;
  }

  void initial_rays(SparseRows& rays) const override {
    add_unit_ray(0, rays);
    add_unit_ray(1, rays);
    for (const double slope : kInitialSlopes) add_ray(exponential_tangent(slope), rays);
  }

  void extreme_rays(std::span<const double> z, SparseRows& rays) const override {
    Ray3 ray{z[0], z[1], z[2]};
    project_dual(ray);
    if (ray[2] < 0) add_ray({ray[0], least_v(ray[0], ray[2]), ray[2]}, rays);
  }

  void separate(std::span<const double> y, SparseRows& rays) const override {
    if (violation(y) == 0) return;
    const double r = y[0], s = y[1], t = y[2];
    DeepestRay deepest(y);
    deepest.offer({1, 0, 0});
    deepest.offer({0, 1, 0});
    if (s > 0) deepest.offer(exponential_tangent(t / s));
    // For large t / s that tangent is nearly the face s = 0; the one at log(r / s) is deeper.
    if (s > 0 && r > 0) deepest.offer(exponential_tangent(std::log(r) - std::log(s)));
    if (t > 0) deepest.offer(exponential_tangent(r > 0 ? std::log(2 * r) - std::log(t) : 1));
    deepest.add_to(rays);
  }

  void tighten(std::span<Interval> y) const override {
    Interval &r = y[0], &s = y[1], &t = y[2];
    raise_lower(r, 0);
    raise_lower(s, 0);
    if (r.upper <= 0) reduce_upper(s, 0);
    if (s.upper <= 0) return reduce_upper(t, 0);
    if (s.lower > s.upper) return;
    // Over s > 0, s exp(t / s) is least at s = t, and s log(r / s) is greatest at s = r / e.
    const double cheapest = std::clamp(t.lower, s.lower, s.upper);
    if (cheapest > 0 && t.lower > -kInfinity) raise_lower(r, least_r(cheapest, t.lower));
    if (r.upper == kInfinity) return;
    const double best = std::clamp(r.upper / std::numbers::e, s.lower, s.upper);
    const double highest = greatest_t(r.upper, best);
    reduce_upper(t, highest);
    if (t.lower == -kInfinity) return;
    if (highest < t.lower) {
      // If the miss is round-off, this is the only s left.
      s = {best, best};
      return;
    }
    // Beyond this, s log(r / s) <= -s < t.
    reduce_upper(s, std::max(std::numbers::e * r.upper, -t.lower));
    for (double* end : {&s.lower, &s.upper}) {
      if (greatest_t(r.upper, *end) < t.lower) *end = boundary_s(r.upper, t.lower, *end, best);
    }
  }

  bool find_face(std::span<const Interval> y, Face& face) const override {
    if (y[0].upper > 0 && y[1].upper > 0) return false;
    face.limits = {{0, {0, y[0].upper > 0 ? kInfinity : 0}}, {1, {0, 0}}, {2, {-kInfinity, 0}}};
    face.members.clear();
    return true;
  }

  bool complete_dual(std::span<const Interval> y, std::span<double> z) const override {
    double &u = z[0], &v = z[1], &w = z[2];
    if (w >= 0 || (y[0].upper > 0 && y[1].upper > 0)) {
      project_dual(z);
      return true;
    }
    const bool missing = u <= -w * kRoundOff;
    const bool exact = !missing || y[0].upper <= 0;
    if (missing) u = -w * (exact ? 1 : kFaceApproximation);
    v = std::max(v, least_v(u, w));
    return exact;
  }
};

class ExponentialFamily final : public ConeFamily {
 public:
  bool takes(int members, int /*weights*/) const override { return members == 3; }
  std::string_view needs() const override { return "3 members"; }
  bool has_weights() const override { return false; }
  double Violations::*violation_field() const override { return &Violations::exponential; }
  ConePtr make(int /*size*/, double /*exponent*/) const override { return exponential_cone(); }
  // (u, v, w) is in the dual cone exactly when (e u, -w, -v) is in the primal one.
  void map_dual(double /*exponent*/, std::span<Entry> members) const override {
    const int u = members[0].index;
    members[0] = {u, std::numbers::e};
    members[1] = {u + 2, -1};
    members[2] = {u + 1, -1};
  }
};

}  // namespace

ConePtr exponential_cone() { return std::make_shared<ExponentialCone>(); }

const ConeFamily& exponential_family() {
  static const ExponentialFamily family;
  return family;
}

}  // namespace loxia
