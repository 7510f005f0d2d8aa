#include "magnitudes/grid_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/last_digits.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

using Point = std::vector<double>;

SplitSum precise_value(const std::vector<Term>& terms, double constant, const Point& x) {
  double high = constant;
  double low = 0;
  for (const auto [j, a] : terms) {
    const double product = a * x[j];
    const SplitSum sum = split_sum(high, product);
    high = sum.value;
    low += sum.lost + std::fma(a, x[j], -product);
  }
  return split_sum(high, low);
}

bool holds(const Row& row, const Point& x) {
  return (row.lower == -kInfinity || precise_value(row.terms, -row.lower, x).value >= 0) &&
         (row.upper == kInfinity || precise_value(row.terms, -row.upper, x).value <= 0);
}

double tail_square(const ConeConstraint& cone, const Point& x) {
  double square = 0;
  for (std::size_t k = cone.kind == ConeKind::SecondOrder ? 1 : 2; k < cone.members.size(); ++k) {
    square += std::pow(precise_value(cone.members[k].terms, cone.members[k].constant, x).value, 2);
  }
  return square * (1 + 1e-15);
}

// The second head of a rotated cone is 1/2.
bool holds(const ConeConstraint& cone, const Point& x) {
  const double head = precise_value(cone.members[0].terms, cone.members[0].constant, x).value;
  const double square = tail_square(cone, x);
  return head >= (cone.kind == ConeKind::SecondOrder ? std::sqrt(square) : square);
}

class GridSketch : public Sketch {
 public:
  explicit GridSketch(std::uint64_t seed) : random(seed), decimals_(random.chance(0.5)) {
    for (int k = 0; k < kBinaries; ++k) add(binary(cost()), 0, 1, 2);
    for (int k = 0; k < 2; ++k) {
      const double low = pick({0, 0, 0, -1, 1000, 3e9});
      add(integer(low, low + 2, cost()), low, 1, 3);
    }
    for (int k = random.integer(0, 3); k > 0; --k) {
      const double unit = pick({1, 1, 0.25, 0x1p-20, 0x1p-40, 0x1p20}) * (decimals_ ? 0.1 : 1);
      const double low = unit * pick({0, 0, -1});
      const double upper = pick({low + 2 * unit, low + 2 * unit, 1e9 * unit, kInfinity});
      add(continuous(low, upper, (upper > 3 * unit ? std::abs(cost()) : cost()) / unit), low, unit,
          3);
    }
  }

  void add_row() {
    Affine sum = mixed_sum(random.integer(2, 4));
    if (random.chance(0.4)) sum = sum + big() * literal();
    const SplitSum at = precise_value(sum.terms, 0, planted_);
    const double below = at.lost < 0 ? std::nextafter(at.value, -kInfinity) : at.value;
    const double above = at.lost > 0 ? std::nextafter(at.value, kInfinity) : at.value;
    const double slack = random.chance(0.5)
                             ? 0
                             : std::abs(sum.terms[0].coefficient) * units[sum.terms[0].variable] *
                                   random.uniform(0, 2);
    Row row{sum.terms, below - slack, above + slack};
    if (random.chance(0.75)) (random.chance(0.5) ? row.lower : row.upper) *= kInfinity;
    if (!(row.lower <= below)) row.lower = -kInfinity;
    if (!(row.upper >= above)) row.upper = kInfinity;
    model.add_row(row);
    if (!random.chance(0.2)) return;
    // Nearly the same row again.
    row.terms[0].coefficient *= 1 + pick({0, 0x1p-52, 0x1p-41, 0x1p-30});
    model.add_row(row);
  }

  void add_cone() {
    const bool rotated = random.chance(0.4);
    ConeConstraint cone{rotated ? ConeKind::RotatedSecondOrder : ConeKind::SecondOrder, {{}}};
    if (rotated) cone.members.push_back({{}, 0.5});
    const double scale = rotated ? pick({1, 1e3}) : pick({1, 1, 1e-6, 1e6, 1e8});
    for (int k = random.integer(1, 5); k > 0; --k) {
      Affine member;
      for (int terms = random.integer(1, 3); terms > 0; --terms) member = member + scale * step();
      if (random.chance(0.15)) member = member + big() * literal();
      member.constant =
          scale * pick({0, 0, 1, -0.5}) - precise_value(member.terms, 0, planted_).value;
      cone.members.push_back(member);
    }
    Affine& head = cone.members[0];
    if (random.chance(0.6)) head = (random.chance(0.3) ? big() * literal() : scale * step());
    const double square = tail_square(cone, planted_);
    const double needed = (rotated ? square : std::sqrt(square)) + scale * pick({0, 0, 1, 3});
    head.constant = needed - precise_value(head.terms, 0, planted_).value;
    while (!holds(cone, planted_))
      head.constant += 4e-16 * (std::abs(head.constant) + needed) + 1e-300;
    model.add_cone(cone);
  }

  std::vector<Point> feasible_points() const {
    std::vector<Point> points{{}};
    for (const Point& values : grid_) {
      std::vector<Point> longer;
      for (const Point& point : points) {
        for (const double value : values) longer.emplace_back(point).push_back(value);
      }
      points = std::move(longer);
    }
    std::erase_if(points, [&](const Point& x) {
      const auto at_x = [&](const auto& constraint) { return holds(constraint, x); };
      return !std::ranges::all_of(model.rows(), at_x) || !std::ranges::all_of(model.cones(), at_x);
    });
    return points;
  }

  Random random;
  std::vector<double> units;

 private:
  static constexpr int kBinaries = 3;

  double pick(std::initializer_list<double> values) {
    return values.begin()[random.integer(0, static_cast<int>(values.size()) - 1)];
  }
  double cost() { return random.integer(-9, 9); }
  double digits() {
    return pick({1, -1}) * random.integer(1, 7) * (decimals_ ? pick({0.1, 1, 1.7}) : 1);
  }
  double big() { return digits() * pick({1e4, 1e6, 2e8, 0x1p31, 1e12}); }
  Affine variable(int j) const { return {{{j, 1}}, 0}; }
  Affine literal() { return variable(random.integer(0, kBinaries - 1)); }

  /// A term that moves by about one from each value of its variable to the next.
  Affine step() {
    const int j = random.integer(0, static_cast<int>(units.size()) - 1);
    return digits() * std::exp2(-std::ilogb(units[j])) * variable(j);
  }

  Affine mixed_sum(int terms) {
    Affine sum;
    for (int k = 0; k < terms; ++k) {
      const double size = random.chance(0.6) ? 1 : pick({0x1p-56, 0x1p-40, 0x1p-20, 1e3, 1e6, 1e9});
      const Affine term = size * step();
      if (std::ranges::count(sum.terms, term.terms[0].variable, &Term::variable) == 0)
        sum = sum + term;
    }
    return sum;
  }

  void add(const Affine& /*variable*/, double low, double unit, int count) {
    Point& values = grid_.emplace_back();
    for (int k = 0; k < count; ++k) values.push_back(low + k * unit);
    planted_.push_back(values[random.integer(0, count - 1)]);
    units.push_back(unit);
  }

  bool decimals_;
  std::vector<Point> grid_;
  Point planted_;
};

}  // namespace

// Merging the terms of one variable, or changing a copied row, may leave no point.
GridModel grid_model(std::uint64_t seed, bool with_cones) {
  for (std::uint64_t draw = Random::mix(seed);; ++draw) {
    GridSketch sketch(draw);
    for (int k = sketch.random.integer(with_cones ? 0 : 2, 4); k > 0; --k) sketch.add_row();
    for (int k = with_cones ? sketch.random.integer(1, 2) : 0; k > 0; --k) sketch.add_cone();
    std::vector<Point> points = sketch.feasible_points();
    if (!points.empty()) return {sketch.model, sketch.units, std::move(points)};
  }
}

}  // namespace loxia::test
