#include "support/structured_models.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/builders.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

using enum ConeKind;

// The variables that patterns have in common, and a point that their rows mostly admit.
class Canvas : public Sketch {
 public:
  explicit Canvas(std::uint64_t seed) : random(seed) {
    for (int k = 0; k < 3; ++k) z.push_back(plant(binary(number()), random.integer(0, 1)));
    const int low = random.integer(-2, 1);
    n = plant(integer(low, low + 3, number()), low + random.integer(0, 3));
    for (int k = 0; k < 4; ++k) {
      const double lower = random.integer(-2, 0);
      x.push_back(
          plant(continuous(lower, lower + 3, number()), lower + 0.5 * random.integer(0, 6)));
    }
  }

  /// Round numbers make ties and cancellations common.
  double positive() {
    return random.chance(0.6) ? 0.5 * random.integer(1, 6) : random.uniform(0.3, 3);
  }
  double sign() { return random.chance(0.5) ? 1 : -1; }
  double number() { return sign() * positive(); }
  Affine any_binary() { return z[random.integer(0, 2)]; }
  Affine literal() { return random.chance(0.7) ? any_binary() : 1 - any_binary(); }
  Affine any_continuous() { return x[random.integer(0, 3)]; }
  Affine any() {
    return random.chance(0.6) ? any_continuous() : random.chance(0.3) ? n : literal();
  }
  Affine sum(int terms) {
    Affine total;
    for (int k = 0; k < terms; ++k) total = total + number() * any();
    return total;
  }
  Affine dense() { return number() * x[0] + number() * x[1] + number() * x[2] + number() * x[3]; }
  /// Only for expressions in the common variables.
  double value(const Affine& a) const {
    double total = a.constant;
    for (const Term& term : a.terms) total += term.coefficient * point_[term.variable];
    return total;
  }
  double slack() { return random.chance(0.3) ? 0 : random.chance(0.95) ? positive() : -1; }
  void limit(const Affine& a) {
    const double flip = sign();
    at_most(flip * a, flip * value(a) + slack());
  }
  Affine epigraph() {
    return continuous(random.chance(0.5) ? 0 : -kInfinity, kInfinity, positive());
  }
  /// A variable that is `rest` unless `on` is one.
  Affine switched(const Affine& on, double rest = 0) {
    const double big = random.chance(0.3) ? 100 : positive();
    const bool two_sided = random.chance(0.3);
    Affine y = continuous(two_sided ? rest - 3 : rest, rest + 3, -2 * positive());
    at_most(y - big * on, rest);
    if (two_sided) at_least(y + big * on, rest);
    return y;
  }

  Random random;
  std::vector<Affine> z;
  Affine n;
  std::vector<Affine> x;

 private:
  Affine plant(Affine variable, double at) {
    point_.push_back(at);
    return variable;
  }

  std::vector<double> point_;
};

// t >= f(y) for a convex f, by any of the cones.
void add_convex_term(Canvas& c, const Affine& t, const Affine& y) {
  const Affine one = constant(c.positive());
  switch (c.random.integer(0, 5)) {
    case 0:
      return c.cone(RotatedSecondOrder, {one, t, y});
    case 1:
      return c.cone(SecondOrder, {t + one, t - one, y});
    case 2:
      return c.cone(Exponential, {t + 1, one + 1, y});
    case 3:
      return c.cone(Power, {t, one, y}, {1, c.random.chance(0.5) ? 1.0 : 0.7});
    case 4:
      return c.cone(Psd, {t, y, one});
    default:
      return c.cone(SecondOrder, {t, one, y});
  }
}

void add_forcing_row(Canvas& c) {
  const Affine y = c.continuous(0, 2, c.number());
  c.at_most(c.positive() * y + c.continuous(0, 1, -1), c.random.chance(0.5) ? 0 : 50);
  c.at_most(c.sum(2) + y, 4);
}

void add_doubleton(Canvas& c) {
  const Affine y = c.continuous(-2, 2, c.number());
  const Affine other = c.any();
  c.equal(c.number() * y + other, c.value(other));
  add_convex_term(c, c.epigraph(), y);
}

void add_face(Canvas& c) {
  const Affine zero = c.continuous(-1, 0, c.number());
  const Affine y = c.continuous(-1, 1, c.number());
  switch (c.random.integer(0, 3)) {
    case 0:
      return c.cone(RotatedSecondOrder, {zero, c.any() + 1, y});
    case 1:
      return c.cone(Exponential, {c.any() + 1, zero, y});
    case 2:
      return c.cone(Psd, {zero, y, c.epigraph(), {}, c.any(), constant(1)});
    default:
      return c.cone(SecondOrder, {c.epigraph(), {}, c.any(), y});
  }
}

void add_constant_members(Canvas& c) {
  const Affine head = c.random.chance(0.5) ? constant(5) : c.epigraph();
  std::vector<Affine> members{head, constant(c.number()), c.any(), constant(1), c.any_continuous()};
  const bool rotated = c.random.chance(0.5);
  if (rotated) members.insert(members.begin(), constant(c.positive()));
  c.cone(rotated ? RotatedSecondOrder : SecondOrder, members);
}

void add_polyhedral_cone(Canvas& c) {
  const Affine y = c.any();
  if (c.random.chance(0.3)) return c.cone(SecondOrder, {c.epigraph(), c.sum(2)});
  if (c.random.chance(0.5)) return add_convex_term(c, c.epigraph(), constant(c.number()));
  add_convex_term(c, constant(1 + c.positive()), y - c.value(y));
}

void add_unblocked_column(Canvas& c) {
  const Affine y = c.random.chance(0.5) ? c.continuous(0, kInfinity) : c.continuous(0, 1, -1);
  c.at_least(c.sum(2) + y, c.number());
  c.at_most(c.sum(2) - c.positive() * y, c.number());
}

void add_parallel_rows(Canvas& c) {
  const Affine row = c.sum(3);
  for (int k = 0; k < 3; ++k) c.limit(c.number() * row);
}

void add_repeated_definition(Canvas& c) {
  const Affine body = c.dense();
  for (int k = 0; k < 2; ++k)
    add_convex_term(c, c.epigraph(), c.named(0.2 * c.number() * body + k));
}

void add_slacks(Canvas& c) {
  const Affine row = c.sum(3);
  c.equal(row + c.number() * c.continuous(0, 2, c.number()), c.value(row));
  add_convex_term(c, c.named(c.epigraph() + c.any()), c.named(0.5 * c.sum(2)));
}

void add_psd_blocks(Canvas& c) {
  const Affine t = c.epigraph();
  c.cone(Psd, {t, {}, t + c.any(), c.any(), {}, constant(2), {}, c.any(), {}, t});
}

void add_psd_arrow(Canvas& c) {
  const Affine d = c.random.chance(0.5) ? constant(1) : c.epigraph();
  const Affine last = c.random.chance(0.5) ? c.positive() * d : c.any_continuous() + 3;
  c.cone(Psd, {d, {}, 2 * d, {}, {}, last, c.dense(), c.any(), c.sum(2) + 1, c.epigraph()});
}

void add_psd_submatrix(Canvas& c) {
  const Affine a = c.epigraph(), b = c.epigraph(), d = c.any_continuous() + 4;
  const Affine ab = c.any(), ad = c.sum(2), bd = c.any() + 1;
  c.cone(Psd, {a, ab, b, c.any(), c.dense(), c.epigraph(), ad, bd, c.any(), d});
  c.cone(Psd, {d, bd, b, ad, c.random.chance(0.8) ? ab : -1 * ab, a});
}

// Adds weight v v' to the first rows of a triangle, for a random v.
void add_outer_product(Canvas& c, const Affine& weight, int rows, std::vector<Affine>& triangle) {
  std::vector<double> v(rows);
  for (double& value : v) value = c.random.chance(0.8) ? c.number() : 0;
  for (int i = 0, k = 0; i < rows; ++i) {
    for (int j = 0; j <= i; ++j, ++k) triangle[k] = triangle[k] + v[i] * v[j] * weight;
  }
}

void add_psd_rank_one_sum(Canvas& c) {
  std::vector<Affine> members(6);
  add_outer_product(c, c.z[0] + 2 * c.z[1], 3, members);
  add_outer_product(c, 1 - c.z[2], 3, members);
  add_outer_product(c, c.x[0] + c.random.integer(1, 3), 3, members);
  add_outer_product(c, 3 - c.x[1], 3, members);
  for (const int k : {0, 2, 5}) members[k] = members[k] + (c.random.chance(0.8) ? 0.5 : 0);
  members.insert(members.end(), {constant(c.number()), c.any(), c.sum(2), c.epigraph()});
  c.cone(Psd, members);
}

void add_psd_columns(Canvas& c) {
  const auto sum = [&] {
    Affine total = c.continuous(-1, 1, c.number());
    for (int k = 0; k < 5; ++k) {
      const Affine term = c.continuous(-1, 1, c.number());
      c.at_most(term + c.number() * c.any_continuous(), 6);
      total = total + c.number() * term;
    }
    return total;
  };
  const Affine u = sum(), v = sum();
  c.cone(Psd, {u + 3, u - v, 3 - v, c.any(), u + 2 * v, c.epigraph()});
}

void add_disguised_cone(Canvas& c) {
  const Affine u = c.epigraph();
  const Affine v = c.any_continuous() + 3;
  if (c.random.chance(0.5))
    return c.cone(SecondOrder, {u + v, c.any(), c.sign() * (u - v), c.any()});
  c.cone(RotatedSecondOrder, {u + 1, c.positive() * (u + 1), c.any(), c.any()});
}

void add_binary_squares(Canvas& c) {
  std::vector<Affine> members{c.random.chance(0.3) ? constant(4) : c.epigraph()};
  const bool rotated = c.random.chance(0.5);
  if (rotated) members.push_back(c.random.chance(0.7) ? constant(c.positive()) : c.epigraph());
  for (const Affine& z : c.z) members.push_back(c.number() * z + 0.5 * c.random.integer(-2, 2));
  if (c.random.chance(0.5)) members.push_back(c.any_continuous());
  c.cone(rotated ? RotatedSecondOrder : SecondOrder, members);
}

void add_integer_row(Canvas& c) {
  const Affine row = (c.random.chance(0.5) ? 3 : 0.7) * (2 * c.n + 3 * c.z[0] - 5 * c.z[1]);
  c.random.chance(0.2) ? c.equal(row, c.value(row) + c.slack()) : c.limit(row);
}

void add_ball(Canvas& c) {
  const Affine y = c.any_continuous();
  c.cone(SecondOrder, {constant(c.positive()), c.n - c.value(c.n), y - c.value(y)});
}

void add_switched_term(Canvas& c) {
  const Affine y = c.switched(c.literal(), c.random.integer(-1, 1));
  const Affine t = c.epigraph();
  add_convex_term(c, t, y);
  if (c.random.chance(0.5)) c.at_least(t + c.any(), 0);
}

void add_exclusive_terms(Canvas& c) {
  const Affine t = c.continuous(c.random.integer(0, 1), kInfinity, c.positive());
  c.at_most(c.z[0] + c.z[1] + (c.random.chance(0.5) ? c.z[2] : Affine{}), 1);
  for (const Affine& z : c.z) add_convex_term(c, t, c.switched(z));
}

void add_switched_squares(Canvas& c) {
  std::vector<Affine> members{constant(1 + c.positive())};
  const bool rotated = c.random.chance(0.5);
  if (rotated) members.push_back(c.epigraph());
  for (const Affine& z : c.z)
    members.push_back(c.number() * c.switched(z) + c.random.integer(0, 1));
  if (c.random.chance(0.5)) members.push_back(0.2 * c.sum(2));
  c.cone(rotated ? RotatedSecondOrder : SecondOrder, members);
}

void add_repeated_norm(Canvas& c) {
  const Affine a = c.any_continuous() + c.number();
  const Affine b = c.sum(2);
  const Affine common = c.random.chance(0.5) ? constant(1) : c.any_continuous() + 3;
  for (int k = 0; k < 3; ++k) {
    const double scale = c.number();
    if (c.random.chance(0.5)) {
      c.cone(SecondOrder, {c.epigraph() + c.any(), scale * a, -scale * b});
    } else {
      c.cone(RotatedSecondOrder, {c.epigraph(), c.positive() * common, scale * b, scale * a});
    }
  }
}

void add_dominated_row(Canvas& c) {
  const Affine row = c.x[0] + c.sum(2);
  c.at_most(row, c.value(row));
  c.at_most(c.positive() * (row - c.value(row)) + c.number() * c.any_binary(), c.slack());
}

void add_parallel_columns(Canvas& c) {
  const double ratio = c.number();
  const double cost = c.positive();
  const Affine y = c.continuous(0, c.random.chance(0.5) ? 2 : kInfinity, cost) +
                   ratio * c.continuous(-1, 1, ratio * cost + c.random.integer(-1, 1));
  c.at_least(y + c.sum(2), 0);
  add_convex_term(c, c.epigraph(), y + c.any());
}

void add_big_m_row(Canvas& c) {
  const Affine row = c.sum(2);
  const Affine off = c.random.chance(0.3) ? c.n - c.value(c.n) : c.literal();
  c.at_most(row - 40 * off, c.value(row) - c.value(off));
}

void add_big_m_cone(Canvas& c) {
  const Affine t = c.continuous();
  const Affine y = c.any_continuous();
  add_convex_term(c, t, y - c.value(y));
  c.at_most(t - 1000 * c.literal(), c.positive());
}

void add_implications(Canvas& c) {
  const Affine on = c.literal();
  const Affine y = c.switched(on);
  const Affine other = c.switched(1 - on);
  c.at_least(y + other + c.positive() * c.literal(), c.positive() - 1);
  c.at_most(y + c.positive() * c.literal(), 2 + c.positive());
  if (c.random.chance(0.5)) c.at_least(y - 3 * on, 0);
}

void add_tight_row(Canvas& c) {
  const Affine t = c.continuous(c.random.chance(0.3) ? 0 : -kInfinity);
  add_convex_term(c, t, c.any_continuous());
  c.at_most(c.positive() * t + c.any() - c.epigraph(), 0);
}

void add_conflicts(Canvas& c) {
  std::vector<Affine> literals;
  literals.reserve(c.z.size());
  for (const Affine& z : c.z) literals.push_back(c.value(z) == 0 || c.slack() == 0 ? z : 1 - z);
  for (int k = 0; k < 3; ++k) c.at_most(literals[k] + literals[(k + 1) % 3], 1);
}

// A norm of named, dense expressions in these variables.
void add_dense_norm(Canvas& c, const Affine& head, const std::vector<Affine>& variables,
                    int terms) {
  std::vector<Affine> members{head};
  for (int k = 0; k < terms; ++k) {
    Affine term = variables[k % variables.size()];
    for (const Affine& variable : variables) term = term + 0.1 * c.number() * variable;
    members.push_back(c.named(term + (terms > variables.size() ? 0.1 * c.number() : 0)));
  }
  c.cone(SecondOrder, members);
}

void add_portfolio(Canvas& c) {
  std::vector<Affine> assets{c.random.chance(0.3) ? c.any_binary() : c.any_continuous()};
  for (const Affine& z : c.z) assets.push_back(c.switched(z));
  c.at_most(c.z[0] + c.z[1] + c.z[2], 2);
  const Affine head = c.random.chance(0.5) ? constant(1 + c.positive()) : c.epigraph();
  add_dense_norm(c, head, assets, c.random.integer(4, 5));
}

void add_sparse_norm(Canvas& c) {
  std::vector<Affine> members{c.epigraph()};
  Affine count;
  for (const Affine& z : c.z) {
    const Affine on = c.random.chance(0.7) ? z : 1 - z;
    members.push_back(c.number() * c.switched(on));
    count = count + (c.random.chance(0.8) ? 1 : c.number()) * on;
  }
  if (c.random.chance(0.3)) members.push_back(c.switched(c.literal()));
  if (c.random.chance(0.5)) members.push_back(c.sum(2));
  c.between(c.random.chance(0.3) ? 1 : -kInfinity, count, 2);
  c.cone(SecondOrder, members);
}

void add_disjunction(Canvas& c) {
  std::vector<Affine> alternatives = c.z;
  if (c.random.chance(0.5)) {
    c.equal(c.z[0] + c.z[1] + c.z[2], 1);
  } else {
    alternatives = {c.z[0], 1 - c.z[0]};
  }
  const Affine y = c.continuous(c.random.integer(-4, 0), 4, c.number());
  for (const Affine& holds : alternatives) {
    const Affine row = y + c.number() * c.any_continuous() + c.random.integer(-1, 1);
    const double big = c.random.chance(0.8) ? 30 : 3;
    c.at_most(row - big * (1 - holds), 0);
    c.at_least(row + big * (1 - holds), 0);
    if (c.random.chance(0.5)) c.at_most(y + c.any_continuous() - big * (1 - holds), c.positive());
  }
}

void add_bad_scales(Canvas& c) {
  const double unit = c.random.chance(0.5) ? 1e4 : 1e-4;
  const Affine y = unit * c.continuous(-2 / unit, 2 / unit, unit * c.number());
  c.at_most(1e-3 * (y + c.sum(2)), 1e-3);
  c.cone(RotatedSecondOrder, {constant(1e3), 1e-3 * c.epigraph(), y + c.any()});
}

void add_sizes(Canvas& c) {
  const bool evenly = c.random.chance(0.6);
  const double unit = c.positive();
  const double price = c.number();
  Affine size;
  Affine present;
  double level = c.random.chance(0.7) ? 0 : c.positive();
  for (int k = c.random.integer(2, 3); k > 0; --k) {
    level += evenly ? unit : c.positive();
    const Affine chosen = c.binary(c.random.chance(0.9) ? price * level : c.number());
    size = size + level * chosen;
    present = present + chosen;
  }
  const double flip = c.sign();
  if (c.random.chance(0.3)) {
    c.equal(flip * (present + c.binary()), flip);
  } else {
    c.at_most(present, 1);
  }
  if (c.random.chance(0.3)) c.at_most(c.literal() - present, 0);
  c.at_most(c.sign() * size + c.sum(2), 2 * c.positive());
  c.cone(RotatedSecondOrder, {size + 0.1, c.epigraph(), c.sum(2)});
}

// A row holds the members of a norm on one of its tangent planes.
void add_ray(Canvas& c) {
  const Affine r = c.continuous(-kInfinity, 6, c.number());
  const Affine t = c.continuous(-5, 5, c.number());
  const Affine u = c.continuous(-5, 5, c.number());
  const double sign = c.sign();
  c.cone(SecondOrder, {r, t, u, c.any_continuous() - c.continuous(-1, 1)});
  c.at_most(5 * r - 3 * sign * t - 4 * u, 0);
  c.at_least(r + c.literal(), 1);
}

struct Structure {
  std::string_view name;
  void (*add)(Canvas&);
};

constexpr Structure kStructures[] = {
    {"singleton-rows", [](Canvas& c) { c.limit(c.sum(1)); }},
    {"fixed-columns", [](Canvas& c) { c.at_most(c.sum(2) + c.continuous(1, 1, 2), 3); }},
    {"row-activity", add_forcing_row},
    {"doubletons", add_doubleton},
    {"cone-faces", add_face},
    {"constant-members", add_constant_members},
    {"polyhedral-cones", add_polyhedral_cone},
    {"dual-fixing", add_unblocked_column},
    {"parallel-rows", add_parallel_rows},
    {"repeated-definitions", add_repeated_definition},
    {"substitution", add_slacks},
    {"psd-blocks", add_psd_blocks},
    {"psd-arrows", add_psd_arrow},
    {"psd-submatrices", add_psd_submatrix},
    {"psd-rank-one", add_psd_rank_one_sum},
    {"psd-columns", add_psd_columns},
    {"cone-forms", add_disguised_cone},
    {"binary-squares", add_binary_squares},
    {"gcd", add_integer_row},
    {"bound-tightening", add_ball},
    {"perspective", add_switched_term},
    {"exclusive-cones", add_exclusive_terms},
    {"separable-squares", add_switched_squares},
    {"repeated-norms", add_repeated_norm},
    {"dominated-rows", add_dominated_row},
    {"parallel-columns", add_parallel_columns},
    {"coefficient-tightening", add_big_m_row},
    {"dual-bounds", add_big_m_cone},
    {"probing", add_implications},
    {"tight-rows", add_tight_row},
    {"clique-merging", add_conflicts},
    {"diagonal-extraction", add_portfolio},
    {"triangular-norms", [](Canvas& c) { add_dense_norm(c, c.epigraph(), c.x, 6); }},
    {"sparse-norms", add_sparse_norm},
    {"disjunctions", add_disjunction},
    {"scaling", add_bad_scales},
    {"ordered-choices", add_sizes},
    {"cone-rays", add_ray},
};
// Regression tests name mixtures by seed, so the draw stays among the first patterns. Each later
// one joins the seeds of one remainder.
constexpr int kDrawnStructures = 36;
constexpr int kSeedPeriod = 7;

// Rows that tie the common variables together, so that few are fixed at once.
Canvas linked_canvas(std::uint64_t seed) {
  Canvas canvas(seed);
  const Affine link = canvas.dense() + canvas.number() * canvas.n + canvas.number() * canvas.z[0] +
                      canvas.number() * canvas.z[1] + canvas.number() * canvas.z[2];
  canvas.between(canvas.value(link) - 2, link, canvas.value(link) + 2);
  return canvas;
}

}  // namespace

std::vector<std::string_view> structure_names() {
  std::vector<std::string_view> names;
  for (const Structure& structure : kStructures) names.push_back(structure.name);
  return names;
}

Model structured_model(std::string_view structure, std::uint64_t seed) {
  const auto* found = std::ranges::find(kStructures, structure, &Structure::name);
  if (found == std::end(kStructures)) throw std::invalid_argument("unknown structure");
  Canvas canvas = linked_canvas(seed);
  found->add(canvas);
  return canvas.model;
}

Model structured_model(std::uint64_t seed) {
  Canvas canvas = seed % 2 == 0 ? linked_canvas(seed) : Canvas(seed);
  for (int count = canvas.random.integer(2, 5); count > 0; --count) {
    kStructures[canvas.random.integer(0, kDrawnStructures - 1)].add(canvas);
  }
  if (const auto later = kDrawnStructures + seed % kSeedPeriod; later < std::size(kStructures))
    kStructures[later].add(canvas);
  return canvas.model;
}

}  // namespace loxia::test
