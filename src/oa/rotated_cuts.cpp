#include "oa/rotated_cuts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "cones/triangle.hpp"
#include "support/last_digits.hpp"

namespace loxia {
namespace {

// A ray this small beside the certificate's largest entry, or a part of a ray this small beside
// the rest, is left to the linear cut.
constexpr double kLeastStrengthenedShare = 1e-6;

bool has_minors(const ConeBlock& block) {
  return block.cone->kind() == ConeKind::Psd && block.size() > 1;
}

struct Position {
  int row = 0;
  int column = 0;
};

Position position_of(int member) {
  const int row = triangle_order(member);
  return {row, member - triangle_size(row)};
}

// The ray is v v'. With i at v's largest entry and w the rest of v, its cut falls into the parts
// v_i^2 T_ii, w'T w and 2 v_i w'T e_i, which are the cone's members up to their scale.
void add_strengthened(const Problem& problem, const ConeBlock& block, SparseView ray,
                      double least_trace, std::vector<ConeConstraint>& cones) {
  int pivot = 0;
  double largest = 0;
  double trace = 0;
  for (const Entry& e : ray) {
    const auto [row, column] = position_of(e.index);
    if (row != column) continue;
    trace += e.value;
    if (e.value > largest) pivot = row;
    largest = std::max(largest, e.value);
  }
  const double rest = trace - largest;
  if (trace <= least_trace || rest <= kLeastStrengthenedShare * largest) return;

  const std::array scales{largest, rest, std::sqrt(2 * largest * rest)};
  std::array<std::vector<Entry>, 3> parts;
  for (const Entry& e : ray) {
    const auto [row, column] = position_of(e.index);
    const bool touches_pivot = row == pivot || column == pivot;
    const int part = !touches_pivot ? 1 : row == column ? 0 : 2;
    parts[part].push_back({block.first + e.index, e.value / scales[part]});
  }
  ConeConstraint& cone = cones.emplace_back(ConeConstraint{ConeKind::RotatedSecondOrder});
  for (const auto& part : parts) cone.members.push_back(combine_members(problem, part));
}

}  // namespace

Affine combine_members(const Problem& problem, SparseView weights) {
  struct Total {
    double value = 0;
    double magnitude = 0;

    void add(double term) {
      value += term;
      magnitude += std::abs(term);
    }
    double unless_cancelled() const {
      return std::abs(value) > kLastDigits * magnitude ? value : 0;
    }
  };
  Total constant;
  std::map<int, Total> coefficients;
  for (const Entry& weight : weights) {
    constant.add(weight.value * problem.member_constant[weight.index]);
    for (const Entry& e : problem.members[weight.index])
      coefficients[e.index].add(weight.value * e.value);
  }
  Affine sum{{}, constant.unless_cancelled()};
  for (const auto& [column, total] : coefficients) {
    if (total.unless_cancelled() != 0) sum.terms.push_back({column, total.value});
  }
  return sum;
}

bool add_minor_cones(const Problem& problem, const ConeBlock& block,
                     std::vector<ConeConstraint>& cones) {
  if (!has_minors(block)) return false;
  const auto entry = [&](int i, int j) {
    return combine_members(problem, std::array{Entry{block.first + triangle_index(i, j), 1}});
  };
  for (int i = 0; i < triangle_order(block.size()); ++i) {
    for (int j = 0; j < i; ++j) {
      cones.push_back({ConeKind::RotatedSecondOrder, {entry(i, i), entry(j, j), entry(i, j)}});
    }
  }
  return true;
}

void add_certificate_cones(const Problem& problem, std::span<const double> member_duals,
                           std::vector<ConeConstraint>& cones) {
  double largest = 0;
  for (const double z : member_duals) {
    if (!std::isfinite(z)) return;
    largest = std::max(largest, std::abs(z));
  }
  for (const ConeBlock& block : problem.cones) {
    if (largest == 0 || !has_minors(block)) continue;
    SparseRows rays;
    block.cone->extreme_rays(block.slice(member_duals), rays);
    for (int k = 0; k < rays.size(); ++k) {
      add_strengthened(problem, block, rays[k], kLeastStrengthenedShare * largest, cones);
    }
  }
}

void add_separating_cones(const Problem& problem, std::span<const double> x, double tolerance,
                          std::vector<ConeConstraint>& cones) {
  std::vector<double> values;
  for (const ConeBlock& block : problem.cones) {
    if (!has_minors(block)) continue;
    SparseRows rays;
    problem.member_values(block, x, values);
    block.cone->separate(values, rays);
    for (int k = 0; k < rays.size(); ++k) {
      if (dot(rays[k], values) < -tolerance) add_strengthened(problem, block, rays[k], 0, cones);
    }
  }
}

}  // namespace loxia
