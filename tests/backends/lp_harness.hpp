#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "backends/lp_solver.hpp"
#include "support/random.hpp"

namespace loxia::test {

using LpFactory = std::unique_ptr<LpSolver> (*)(std::span<const double>, std::span<const double>,
                                                std::span<const double>, const LpSettings&);

/// An LP's data, with checks of each kind of answer that share nothing with the solvers.
struct LpData {
  static constexpr double kSlack = 1e-6;

  std::vector<double> costs, lower, upper;
  SparseRows rows;
  std::vector<double> row_lower, row_upper;

  int columns() const { return static_cast<int>(costs.size()); }

  /// The lower bound that `duals` prove on cost_weight * costs'x.
  double dual_bound(std::span<const double> duals, double cost_weight) const {
    const auto least = [](double slope, double low, double high) {
      const double at = slope > 0 ? low : high;
      return std::isinf(at) && std::abs(slope) <= kSlack ? 0 : slope * at;
    };
    std::vector<double> reduced = costs;
    for (double& cost : reduced) cost *= cost_weight;
    double bound = 0;
    for (int i = 0; i < rows.size(); ++i) {
      add_scaled(rows[i], -duals[i], reduced);
      bound += least(duals[i], row_lower[i], row_upper[i]);
    }
    for (int j = 0; j < columns(); ++j) bound += least(reduced[j], lower[j], upper[j]);
    return bound;
  }

  void expect_optimal(const LpSolver& lp) const {
    const auto x = lp.primal();
    double objective = 0;
    for (int j = 0; j < columns(); ++j) {
      ASSERT_TRUE(x[j] >= lower[j] - kSlack && x[j] <= upper[j] + kSlack) << "column " << j;
      objective += costs[j] * x[j];
    }
    for (int i = 0; i < rows.size(); ++i) {
      const double activity = dot(rows[i], x);
      ASSERT_TRUE(activity >= row_lower[i] - kSlack && activity <= row_upper[i] + kSlack) << i;
    }
    EXPECT_NEAR(lp.objective(), objective, kSlack * (1 + std::abs(objective)));
    EXPECT_NEAR(dual_bound(lp.row_duals(), 1), objective, 10 * kSlack * (1 + std::abs(objective)));
  }

  void expect_improving_ray(std::span<const double> ray) const {
    double size = 0;
    double slope = 0;
    for (int j = 0; j < columns(); ++j) {
      size = std::max(size, std::abs(ray[j]));
      slope += costs[j] * ray[j];
    }
    EXPECT_LT(slope, 0);
    const auto recedes = [size](double step, double low, double high) {
      return std::abs(step) <= kSlack * size || std::isinf(step > 0 ? high : low);
    };
    for (int j = 0; j < columns(); ++j) ASSERT_TRUE(recedes(ray[j], lower[j], upper[j])) << j;
    for (int i = 0; i < rows.size(); ++i) {
      ASSERT_TRUE(recedes(dot(rows[i], ray), row_lower[i], row_upper[i])) << i;
    }
  }

  void expect_proof(const LpSolver& lp, LpStatus status, const LpLimits& limits) const {
    if (status == LpStatus::Optimal) {
      expect_optimal(lp);
    } else if (status == LpStatus::Infeasible) {
      EXPECT_GT(dual_bound(lp.row_duals(), 0), 0);
    } else if (status == LpStatus::Unbounded) {
      expect_improving_ray(lp.primal());
    } else if (status == LpStatus::Cutoff) {
      EXPECT_GE(dual_bound(lp.row_duals(), 1), limits.cutoff - kSlack);
    } else {
      EXPECT_EQ(status, LpStatus::IterationLimit);
      EXPECT_EQ(lp.iterations(), limits.iterations);
    }
  }
};

/// A solver together with a copy of its LP, against which every answer is checked.
class CheckedLp {
 public:
  CheckedLp(LpFactory make, LpData data, const LpSettings& settings = {})
      : data_(std::move(data)), lp_(make(data_.costs, data_.lower, data_.upper, settings)) {
    lp_->add_rows(data_.rows, data_.row_lower, data_.row_upper);
  }

  LpSolver* operator->() { return lp_.get(); }
  const LpData& data() const { return data_; }

  void add_row(const std::vector<Entry>& entries, double lower, double upper) {
    SparseRows row;
    row.add_row(entries);
    lp_->add_rows(row, {&lower, 1}, {&upper, 1});
    data_.rows.add_row(entries);
    data_.row_lower.push_back(lower);
    data_.row_upper.push_back(upper);
  }
  void remove_rows(const std::vector<char>& remove) {
    lp_->remove_rows(remove);
    data_.rows.remove_rows(remove);
    for (int i = static_cast<int>(remove.size()) - 1; i >= 0; --i) {
      if (!remove[i]) continue;
      data_.row_lower.erase(data_.row_lower.begin() + i);
      data_.row_upper.erase(data_.row_upper.begin() + i);
    }
  }
  void set_bounds(int column, double lower, double upper) {
    lp_->set_bounds(column, data_.lower[column] = lower, data_.upper[column] = upper);
  }
  void set_costs(const std::vector<double>& costs) { lp_->set_costs(data_.costs = costs); }
  std::vector<BasisStatus> basis() const {
    std::vector<BasisStatus> basis;
    lp_->get_basis(basis);
    return basis;
  }

  LpStatus solve(const LpLimits& limits = {}) {
    const LpStatus status = lp_->solve(limits, Stop());
    data_.expect_proof(*lp_, status, limits);
    return status;
  }

 private:
  LpData data_;
  std::unique_ptr<LpSolver> lp_;
};

/// Seeded LPs around a hidden point, which is feasible unless `miss` moves a row's limits past it.
class LpGenerator {
 public:
  struct Shape {
    int columns = 10;
    int rows = 10;
    int row_length = 4;
    double open = 0.2;      ///< The chance that a column's bound is infinite.
    double miss = 0;        ///< The chance that a row cuts off the hidden point.
    bool integral = false;  ///< Small integer data, which is highly degenerate.
    double spread = 0;      ///< Coefficients are scaled down by up to this power of ten.
  };

  LpGenerator(std::uint64_t seed, const Shape& shape) : random_(seed), shape_(shape) {
    for (int j = 0; j < shape.columns; ++j) point_.push_back(number());
  }

  Random& random() { return random_; }
  double number() { return shape_.integral ? random_.integer(-2, 2) : random_.uniform(-2, 2); }

  std::pair<double, double> column_bounds(int column) {
    const auto gap = [&] { return random_.chance(shape_.open) ? kInfinity : std::abs(number()); };
    return {point_[column] - gap(), point_[column] + gap()};
  }

  std::vector<double> costs() {
    std::vector<double> costs(shape_.columns);
    for (double& cost : costs) cost = random_.chance(0.3) ? 0 : number();
    return costs;
  }

  std::vector<Entry> row() {
    std::vector<Entry> row;
    for (int j = 0; j < shape_.columns; ++j) {
      if (random_.integer(1, shape_.columns) > shape_.row_length) continue;
      const double scale = row.empty() ? 1 : std::pow(10, -random_.uniform(0, shape_.spread));
      if (const double value = number(); value != 0) row.push_back({j, value * scale});
    }
    return row;
  }

  std::pair<double, double> row_bounds(SparseView row) {
    const double centre = dot(row, point_) + (random_.chance(shape_.miss) ? 2 * number() : 0);
    if (random_.chance(0.15)) return {centre, centre};
    const int sides = random_.integer(0, 4);
    return {sides < 2 ? -kInfinity : centre - std::abs(number()),
            sides > 2 ? kInfinity : centre + std::abs(number())};
  }

  LpData lp() {
    LpData data;
    data.costs = costs();
    for (int j = 0; j < shape_.columns; ++j) {
      const auto [lower, upper] = column_bounds(j);
      data.lower.push_back(lower);
      data.upper.push_back(upper);
    }
    for (int i = 0; i < shape_.rows; ++i) {
      data.rows.add_row(row());
      const auto [lower, upper] = row_bounds(data.rows[i]);
      data.row_lower.push_back(lower);
      data.row_upper.push_back(upper);
    }
    return data;
  }

  /// Applies one random operation of the interface.
  void change(CheckedLp& lp) {
    const int kind = random_.integer(0, 9);
    if (kind < 4) {
      const int column = random_.integer(0, shape_.columns - 1);
      const auto [lower, upper] = column_bounds(column);
      lp.set_bounds(column, lower, upper);
    } else if (kind < 7) {
      const std::vector<Entry> entries = row();
      const auto [lower, upper] = row_bounds(entries);
      lp.add_row(entries, lower, upper);
    } else if (kind == 7) {
      remove_some_rows(lp);
    } else if (kind == 8) {
      lp.set_costs(costs());
    } else {
      std::vector<BasisStatus> basis = lp.basis();
      for (BasisStatus& status : basis) {
        if (random_.chance(0.1)) status = static_cast<BasisStatus>(random_.integer(0, 3));
      }
      lp->set_basis(basis);
    }
  }

 private:
  void remove_some_rows(CheckedLp& lp) {
    const std::vector<BasisStatus> basis = lp.basis();
    const bool basic_only = random_.chance(0.7);
    std::vector<char> remove(lp.data().rows.size());
    for (int i = 0; i < remove.size(); ++i) {
      remove[i] =
          random_.chance(0.2) && (!basic_only || basis[shape_.columns + i] == BasisStatus::Basic);
    }
    lp.remove_rows(remove);
  }

  Random random_;
  Shape shape_;
  std::vector<double> point_;
};

}  // namespace loxia::test
