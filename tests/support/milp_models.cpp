#include "support/milp_models.hpp"

#include <cmath>
#include <vector>

#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

constexpr int kMilpBinaries = 5;
constexpr int kMilpFlows = 4;

// Every row is written to hold at a hidden integer point.
class MilpGenerator {
 public:
  explicit MilpGenerator(std::uint64_t seed) : random_(seed), whole_(random_.chance(0.5)) {}

  Model generate() {
    for (int j = 0; j < kMilpBinaries; ++j) {
      binaries_.push_back(sketch_.binary(random_.uniform(-6, 3)));
      hidden_.push_back(random_.integer(0, 1));
    }
    const int low = random_.integer(-2, 2);
    general_ = sketch_.integer(low, low + 2, random_.uniform(-3, 3));
    hidden_.push_back(random_.integer(low, low + 2));
    for (int j = 0; j < kMilpFlows; ++j) add_flow();
    using Pattern = void (MilpGenerator::*)();
    const Pattern patterns[] = {&MilpGenerator::add_knapsack,   &MilpGenerator::add_packing,
                                &MilpGenerator::add_node,       &MilpGenerator::add_big_m,
                                &MilpGenerator::add_chain,      &MilpGenerator::add_mixed_row,
                                &MilpGenerator::add_disjunction};
    for (int k = random_.integer(3, 6); k > 0; --k) (this->*patterns[random_.integer(0, 6)])();
    if (random_.chance(0.25)) add_ball();
    return sketch_.model;
  }

 private:
  double number(int low, int high) {
    return whole_ ? random_.integer(low, high) : random_.uniform(low, high);
  }
  double signed_number() { return random_.chance(0.5) ? number(1, 9) : -number(1, 9); }
  Affine literal(const Affine& binary) { return random_.chance(0.8) ? binary : 1 - binary; }
  Affine any_literal() { return literal(binaries_[random_.integer(0, kMilpBinaries - 1)]); }
  Affine any_flow() { return flows_[random_.integer(0, kMilpFlows - 1)]; }

  double at_hidden(const Affine& a) const {
    double value = a.constant;
    for (const Term& term : a.terms) value += term.coefficient * hidden_[term.variable];
    return value;
  }
  // a <= its hidden value + slack, in one of several scales and directions.
  void limit(const Affine& a, double slack) {
    const double scale = random_.chance(0.7) ? 1 : std::pow(10, random_.uniform(-2, 2));
    const double most = scale * (at_hidden(a) + slack);
    if (random_.chance(0.5)) return sketch_.at_most(scale * a, most);
    sketch_.at_least(-scale * a, -most);
  }

  // A continuous variable, most often with a fixed charge.
  void add_flow() {
    const double low = random_.chance(0.7) ? 0 : signed_number();
    const double capacity = number(2, 9);
    const bool switched = random_.chance(0.75);
    const Affine open = switched ? any_literal() : Affine{{}, 1};
    const double high = switched && random_.chance(0.5) ? kInfinity : low + capacity;
    const Affine flow = sketch_.continuous(low, high, random_.uniform(-3, 1));
    hidden_.push_back(low + at_hidden(open) * capacity * random_.integer(0, 4) / 4);
    if (switched) sketch_.at_most(flow - capacity * open, low);
    flows_.push_back(flow);
  }

  void add_knapsack() {
    Affine weight;
    for (const Affine& binary : binaries_) {
      if (random_.chance(0.85)) weight = weight + number(1, 12) * literal(binary);
    }
    if (random_.chance(0.3)) weight = weight + signed_number() * general_;
    limit(weight, number(0, 4));
  }

  void add_packing() {
    for (int k = random_.integer(2, 6); k > 0; --k) {
      const Affine pair = any_literal() + any_literal();
      const Affine members = random_.chance(0.2) ? pair + any_literal() : pair;
      if (at_hidden(members) <= 1) sketch_.at_most(members, 1);
    }
  }

  void add_node() {
    Affine balance;
    for (const Affine& flow : flows_)
      balance = random_.chance(0.7) ? balance + flow : balance - flow;
    if (random_.chance(0.3)) return sketch_.equal(balance, at_hidden(balance));
    limit(balance, number(0, 3));
  }

  void add_big_m() {
    const Affine body = any_flow() + signed_number() / 4 * any_flow();
    const Affine off = any_literal();
    const double big = number(10, 100);
    limit(body - big * off, at_hidden(off) * (big - number(0, 3)));
  }

  // Each of some exclusive literals enforces its own row on the same two flows.
  void add_disjunction() {
    const Affine first = any_flow();
    const Affine second = any_flow();
    const int start = random_.integer(0, kMilpBinaries - 3);
    Affine chosen;
    for (int j = start; j < start + 3; ++j) {
      const Affine on = literal(binaries_[j]);
      if (at_hidden(chosen + on) > 1) continue;
      chosen = chosen + on;
      const double big = number(10, 100);
      limit(first - number(1, 9) / 4 * second + big * on, (1 - at_hidden(on)) * big + number(0, 1));
    }
    sketch_.between(random_.chance(0.5) ? at_hidden(chosen) : 0, chosen, 1);
  }

  // Two rows that meet in a free variable.
  void add_chain() {
    const Affine sum = signed_number() * general_ + signed_number() * any_literal() + any_flow();
    const Affine link = sketch_.named(sum);
    hidden_.push_back(at_hidden(sum));
    limit(signed_number() / 2 * link + signed_number() * any_literal(), number(0, 2));
  }

  void add_mixed_row() {
    const Affine row = signed_number() * general_ + signed_number() * any_literal() +
                       signed_number() * any_literal() + signed_number() / 2 * any_flow();
    const double value = at_hidden(row);
    sketch_.between(value - number(0, 9), row, value + number(0, 2));
  }

  void add_ball() {
    const Affine first = any_flow() + general_;
    const Affine second = any_flow() - 2 * any_literal();
    const double radius = std::hypot(at_hidden(first), at_hidden(second)) + number(1, 2);
    const Affine wider = number(0, 5) * any_literal();
    sketch_.cone(ConeKind::SecondOrder, {wider + radius, first, second});
  }

  Random random_;
  bool whole_;
  Sketch sketch_;
  std::vector<double> hidden_;
  std::vector<Affine> binaries_;
  std::vector<Affine> flows_;
  Affine general_;
};

}  // namespace

Model milp_model(std::uint64_t seed) { return MilpGenerator(seed).generate(); }

}  // namespace loxia::test
