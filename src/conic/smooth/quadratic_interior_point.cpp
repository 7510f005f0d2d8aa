#include "conic/smooth/quadratic_interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense_kernels.hpp"
#include "support/long_work.hpp"

// With t as the target for z ds + s dz, a side has ds = sign a'dx + miss and dz = (t - z ds) / s.
// So the multiplier of a constraint changes by pull - weight a'dx, where `weight` sums z / s over
// its sides, and `pull` sums sign (t - z miss) / s. That is added into the Hessian for a bound, and
// is an equation of the border for a row.
//
// A plain barrier drives x to the middle of the optimal points, which may be far out. So it has a
// term damping |x|^2 / 2 here, which fades with the rest of it.
namespace loxia::conic {
namespace {

constexpr double kShareOfStep = 0.995;
constexpr double kLeastUsefulStep = 1e-8;
/// No slack or multiplier starts below this, in the units of the scaled matrix.
constexpr double kLeastStart = 1;

std::vector<int> border_rows_of(int columns, std::span<const Interval> limits) {
  std::vector<int> rows;
  for (int k = 0; k < std::ssize(limits); ++k) {
    const bool is_free = limits[k].lower == -kInfinity && limits[k].upper == kInfinity;
    if (k < columns ? limits[k].is_constant() : !is_free) rows.push_back(k);
  }
  return rows;
}

}  // namespace

QuadraticInteriorPoint::QuadraticInteriorPoint(const SmoothForm& form,
                                               std::span<const Interval> limits, double damping)
    : form_(form),
      limits_(limits),
      damping_(damping),
      columns_(static_cast<int>(form.columns.size())),
      rows_(border_rows_of(columns_, limits)),
      kkt_(form.function, form.constraints, rows_),
      x_(columns_),
      y_(limits.size()),
      values_(limits.size()) {
  for (int k = 0; k < std::ssize(limits); ++k) {
    if (is_equation(k)) continue;
    if (limits[k].lower > -kInfinity) sides_.push_back({k, 1, limits[k].lower});
    if (limits[k].upper < kInfinity) sides_.push_back({k, -1, limits[k].upper});
  }
}

void QuadraticInteriorPoint::measure() {
  for (const Side& side : sides_) y_[side.constraint] = 0;
  for (const Side& side : sides_) y_[side.constraint] += side.sign * side.z;
  form_.function.evaluate(x_, at_);
  form_.function.gradient(at_, dual_residual_);
  const double gradient_size = dense::max_norm(dual_residual_);
  double primal = 0;
  double gap = 0;
  const auto note_miss = [&](double miss, double limit, double multiplier) {
    primal = std::max(primal, std::abs(miss) / (1 + std::abs(limit)));
    gap += std::abs(miss * multiplier);
  };
  for (int k = 0; k < std::ssize(values_); ++k) {
    values_[k] = dot(form_.constraints[k], x_);
    add_scaled(form_.constraints[k], -y_[k], dual_residual_);
    if (is_equation(k)) note_miss(values_[k] - limits_[k].lower, values_[k], y_[k]);
  }
  for (Side& side : sides_) {
    side.miss = side.sign * (values_[side.constraint] - side.limit) - side.s;
    note_miss(side.miss, side.limit, side.z);
    gap += side.s * side.z;
  }
  error_ = std::max({primal, dense::max_norm(dual_residual_) / (1 + gradient_size),
                     gap / std::max(0.1, std::abs(at_.value))});
  if (!std::isfinite(gap + at_.value)) error_ = kInfinity;
  const std::int64_t work =
      2 * (form_.function.work() + form_.constraints.nonzeros()) + 60 * std::ssize(sides_);
  work_ += work;
  WorkWatch::count(work);
}

double QuadraticInteriorPoint::mean_product(double length) const {
  double sum = 0;
  for (const Side& side : sides_) sum += (side.s + length * side.ds) * (side.z + length * side.dz);
  return sides_.empty() ? 0 : sum / std::ssize(sides_);
}

bool QuadraticInteriorPoint::factor(double mu, const Stop& stop) {
  weights_.assign(values_.size(), 0);
  for (const Side& side : sides_) weights_[side.constraint] += side.z / side.s;
  direction_.assign(weights_.begin(), weights_.begin() + columns_);
  for (double& weight : direction_) weight += damping_ * mu;
  for (const int k : rows_) direction_.push_back(is_equation(k) ? 0 : -1 / weights_[k]);
  return kkt_.factor(direction_, stop);
}

void QuadraticInteriorPoint::find_direction(double mu) {
  pulls_.assign(values_.size(), 0);
  for (const Side& side : sides_)
    pulls_[side.constraint] += side.sign * (side.target - side.z * side.miss) / side.s;
  direction_.assign(pulls_.begin(), pulls_.begin() + columns_);
  dense::add_scaled(dual_residual_, -1, direction_);
  dense::add_scaled(x_, -damping_ * mu, direction_);
  for (const int k : rows_)
    direction_.push_back(is_equation(k) ? limits_[k].lower - values_[k] : pulls_[k] / weights_[k]);
  kkt_.solve(direction_);

  // From here on, `pulls_` holds a'dx. A large weight would magnify its error, so it is then taken
  // from the multiplier's change.
  std::copy_n(direction_.begin(), columns_, pulls_.begin());
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const int k = rows_[i];
    const double scale = kkt_.scales()[columns_ + i];
    pulls_[k] = weights_[k] > scale * scale ? (pulls_[k] + direction_[columns_ + i]) / weights_[k]
                                            : dot(form_.constraints[k], direction_);
  }
  for (Side& side : sides_) {
    side.ds = side.sign * pulls_[side.constraint] + side.miss;
    side.dz = (side.target - side.z * side.ds) / side.s;
  }
}

double QuadraticInteriorPoint::longest_step() const {
  double length = 1 / kShareOfStep;
  for (const Side& side : sides_) {
    if (side.s + length * side.ds < 0) length = -side.s / side.ds;
    if (side.z + length * side.dz < 0) length = -side.z / side.dz;
  }
  return length;
}

// One full step from the box's point nearest to zero shows the sizes of the slacks and multipliers.
// Sides that are far from there get little weight in it, as a bound of 1e10 must not draw x.
bool QuadraticInteriorPoint::start(const Stop& stop) {
  std::vector<double> units(values_.size(), 1);
  for (int j = 0; j < columns_; ++j) {
    x_[j] = std::clamp(0.0, limits_[j].lower, limits_[j].upper);
    units[j] = kkt_.scales()[j];
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) units[rows_[i]] = 1 / kkt_.scales()[columns_ + i];
  for (Side& side : sides_) {
    const double slack = side.sign * (dot(form_.constraints[side.constraint], x_) - side.limit);
    side.s = std::max(slack, kLeastStart * units[side.constraint]);
    side.z = kLeastStart * kLeastStart / side.s;
    side.target = -side.s * side.z;
  }
  measure();
  if (!factor(0, stop)) return false;
  find_direction(0);
  dense::add_scaled(direction_.data(), 1, x_.data(), columns_);
  double least_s = kLeastStart;
  double least_z = kLeastStart;
  for (const Side& side : sides_) {
    least_s = std::max(least_s, -(side.s + side.ds) / units[side.constraint]);
    least_z = std::max(least_z, -(side.z + side.dz) * units[side.constraint]);
  }
  for (Side& side : sides_) {
    side.s = std::max(side.s + side.ds, least_s * units[side.constraint]);
    side.z = std::max(side.z + side.dz, least_s * least_z / side.s);
  }
  measure();
  return true;
}

bool QuadraticInteriorPoint::step(const Stop& stop) {
  const double mu = mean_product(0);
  if (!factor(mu, stop)) return false;
  for (Side& side : sides_) side.target = -side.s * side.z;
  find_direction(0);
  if (!sides_.empty()) {
    const double predicted = std::min(1.0, longest_step());
    const double next_mu = std::pow(std::min(1.0, mean_product(predicted) / mu), 3) * mu;
    for (Side& side : sides_) side.target += next_mu - predicted * side.ds * side.dz;
    find_direction(next_mu);
  }
  const double length = kShareOfStep * longest_step();
  if (!(length >= kLeastUsefulStep)) return false;
  dense::add_scaled(direction_.data(), length, x_.data(), columns_);
  for (std::size_t i = 0; i < rows_.size(); ++i) y_[rows_[i]] -= length * direction_[columns_ + i];
  for (Side& side : sides_) {
    side.s += length * side.ds;
    side.z += length * side.dz;
  }
  measure();
  return true;
}

}  // namespace loxia::conic
