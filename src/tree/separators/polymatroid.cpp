#include "tree/separators/polymatroid.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "support/last_digits.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

constexpr double kLeastPolymatroidViolation = 1e-7;

// For binaries x, the cone r >= |(c, a_1 x_1, ..., a_n x_n)| says r >= sqrt(c^2 + sum a_i^2 x_i),
// which is submodular. Its convex hull is given by the extended polymatroid inequalities, and the
// most violated one comes from sorting x.
class PolymatroidSeparator final : public Separator {
 public:
  explicit PolymatroidSeparator(const Problem& problem);

  static std::vector<char> flags(const Problem& problem);

  bool applies() const { return !norms_.empty(); }
  void separate(SeparationRound& round) override;

 private:
  struct Norm {
    int head = 0;
    double base = 0;             ///< The squared norm with every binary at its cheaper value.
    std::vector<Entry> weights;  ///< What a binary adds to it; negative if it does so at zero.
  };

  static bool read_norm(const Problem& problem, const ConeBlock& block, Norm& norm);

  const Problem& problem_;
  std::vector<Norm> norms_;
  std::vector<std::pair<double, int>> order_;
  std::vector<Entry> gains_;
  SparseAccumulator sum_;
};

bool PolymatroidSeparator::read_norm(const Problem& problem, const ConeBlock& block, Norm& norm) {
  if (block.cone->kind() != ConeKind::SecondOrder) return false;
  norm = {block.first};
  std::map<int, std::pair<double, double>> squares;  // With the binary at zero, and at one.
  for (int k = block.first + 1; k < block.first + block.size(); ++k) {
    const SparseView member = problem.members[k];
    const double constant = problem.member_constant[k];
    if (member.empty()) {
      norm.base += constant * constant;
      continue;
    }
    const auto [j, a] = member[0];
    if (member.size() > 1 || !problem.integer[j] || problem.lower[j] < 0 || problem.upper[j] > 1)
      return false;
    squares[j].first += constant * constant;
    squares[j].second += (a + constant) * (a + constant);
  }
  for (const auto& [j, at] : squares) {
    norm.weights.push_back({j, at.second - at.first});
    norm.base += std::min(at.first, at.second);
  }
  return squares.size() > 1;
}

std::vector<char> PolymatroidSeparator::flags(const Problem& problem) {
  std::vector<char> flags;
  flags.reserve(problem.cones.size());
  Norm norm;
  for (const ConeBlock& block : problem.cones)
    flags.push_back(static_cast<char>(read_norm(problem, block, norm)));
  return flags;
}

PolymatroidSeparator::PolymatroidSeparator(const Problem& problem)
    : problem_(problem), sum_(problem.column_count()) {
  for (const ConeBlock& block : problem.cones) {
    if (Norm norm; read_norm(problem, block, norm)) norms_.push_back(std::move(norm));
  }
}

void PolymatroidSeparator::separate(SeparationRound& round) {
  const std::span<const double> x = round.x;
  for (const Norm& norm : norms_) {
    order_.clear();
    for (int k = 0; k < norm.weights.size(); ++k) {
      const auto [j, weight] = norm.weights[k];
      order_.emplace_back(-(weight >= 0 ? x[j] : 1 - x[j]), k);
    }
    std::ranges::sort(order_);
    // Each binary's coefficient is what it adds to the norm after those before it.
    double square = norm.base;
    double root = std::sqrt(square);
    double constant = root;
    gains_.clear();
    for (const auto& [key, k] : order_) {
      const auto [j, weight] = norm.weights[k];
      square += std::abs(weight);
      const double gain = std::sqrt(square) - root;
      root += gain;
      gains_.push_back({j, weight >= 0 ? gain : -gain});
      if (weight < 0) constant += gain;
    }
    round.work += 40 * std::ssize(gains_);
    const SparseView head = problem_.members[norm.head];
    constant -= problem_.member_constant[norm.head];
    if (constant + dot(gains_, x) - dot(head, x) <= kLeastPolymatroidViolation * root) continue;
    sum_.add(head, 1);
    sum_.add(gains_, -1);
    Cut& cut =
        round.cuts.emplace_back(Cut{{}, constant - kLastDigits * root - round_off(constant)});
    sum_.extract(cut.entries);
  }
}

}  // namespace

std::vector<char> binary_norms(const Problem& problem) {
  return PolymatroidSeparator::flags(problem);
}

std::unique_ptr<Separator> make_polymatroid(const Problem& problem) {
  auto separator = std::make_unique<PolymatroidSeparator>(problem);
  return separator->applies() ? std::move(separator) : nullptr;
}

}  // namespace loxia
