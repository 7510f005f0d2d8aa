#include "conic/interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense_kernels.hpp"

// A Newton direction is found as d + theta * (radial + iterate), where theta = dtau / tau, and d
// and radial leave tau alone. Splitting off the iterate keeps b and c out of the right sides, so
// these shrink with mu and nothing large cancels in them.
namespace loxia::conic {
namespace {

/// The share of the way to the boundary that a step goes.
constexpr double kStepFraction = 0.99;
constexpr double kCenteringBacktrack = 0.8;
constexpr double kShortestStep = 1e-6;
/// A step this short is tried again without the second-order term, and with more centering.
constexpr double kPoorStep = 0.1;
constexpr double kRecoveryCentering = 0.5;
/// The defect allowed in a direction, relative to the residuals that it is to remove.
constexpr double kDirectionAccuracy = 1e-3;
/// When a direction misses that by this factor before refinement, the predictor is refined too.
constexpr double kPoorDefect = 100;

void set_negated(std::span<const double> from, int first, std::span<double> to) {
  std::fill_n(to.begin(), first, 0.0);
  for (std::size_t i = first; i < from.size(); ++i) to[i] = -from[i];
}

}  // namespace

void InteriorPoint::start(const ConicProgram& program, KktPath path, const Stop& stop) {
  program_ = &program;
  const int m = program.row_count();
  matrix_.assign(program.rows, program.column_count());
  barrier_.reset(program);
  kkt_.analyze(program, barrier_, matrix_, path);
  for (Direction* d : {&radial_, &affine_.direction, &combined_.direction}) kkt_.resize(*d);
  p_.resize(m);
  factors_are_poor_ = false;

  work_ = 2000 + 20 * (m + program.rows.nonzeros());
  barrier_work_ = 500 + 10 * m + 3 * matrix_.product_work();
  for (const auto& block : barrier_.low_rank()) barrier_work_ += 200 * block.barrier->degree();
  for (const auto& block : barrier_.psd()) {
    const std::int64_t order = block.barrier->degree();
    barrier_work_ += 1000 + order * order * (70 + 3 * order);
  }

  point_.x.assign(program.column_count(), 0);
  point_.s.resize(m);
  barrier_.central_point(point_.s.data());
  point_.z = point_.s;
  point_.tau = 1;
  point_.kappa = 1;
  if (1 > (barrier_.is_symmetric() ? 0 : 1)) move_to_least_squares(stop);
  update_residuals();
}

// The s and z of least norm that satisfy the equations, shifted into the cones along the central
// point e, where the iterate is now.
void InteriorPoint::move_to_least_squares(const Stop& stop) {
  if (barrier_.degree() == 0 || !linearize(stop)) return;
  Direction& primal = affine_.direction;
  Direction& dual = combined_.direction;
  kkt_.solve({nullptr, program_->rhs.data(), 1}, primal);
  kkt_.solve({program_->cost.data(), nullptr, -1}, dual);
  std::ranges::fill(p_, 0.0);
  constexpr double kFar = 1e8;
  const double shift_s =
      1 / barrier_.step_length(point_.pair(), {primal.s.data(), p_.data()}, kFar);
  const double shift_z = 1 / barrier_.step_length(point_.pair(), {p_.data(), dual.z.data()}, kFar);
  if (!std::isfinite(shift_s + shift_z + dense::dot(primal.s, dual.z))) return;
  const double margin = 1;
  const double grow = 1.5;
  for (int i = 0; i < program_->row_count(); ++i) {
    point_.s[i] = primal.s[i] + (grow * shift_s + margin) * point_.s[i];
    point_.z[i] = dual.z[i] + (grow * shift_z + margin) * point_.z[i];
  }
  point_.x = primal.x;
  if (1 > 0) point_.kappa = dense::dot(point_.s, point_.z) / barrier_.degree();
}

void InteriorPoint::update_residuals() {
  residuals_.dual.assign(program_->column_count(), 0);
  dense::add_scaled(program_->cost, point_.tau, residuals_.dual);
  matrix_.add_transposed_product(point_.z.data(), 1, residuals_.dual.data());
  residuals_.primal = point_.s;
  dense::add_scaled(program_->rhs, -point_.tau, residuals_.primal);
  matrix_.add_product(point_.x.data(), 1, residuals_.primal.data());
  residuals_.mu =
      (dense::dot(point_.s, point_.z) + point_.tau * point_.kappa) / (barrier_.degree() + 1);
}

bool InteriorPoint::linearize(const Stop& stop) {
  work_ += barrier_work_;
  return barrier_.scale(point_.pair()) && kkt_.factor(point_.pair(), stop);
}

// A residual that is already gone may come back up to the level where it would disturb the gap.
KktSolver::Accuracy InteriorPoint::accuracy() const {
  const auto allowed = [&](std::span<const double> residual, std::span<const double> partner) {
    const double harmless = residuals_.mu / std::max(point_.tau, dense::max_norm(partner));
    return kDirectionAccuracy * std::max(dense::max_norm(residual), harmless);
  };
  return {allowed(residuals_.dual, point_.x), allowed(residuals_.primal, point_.z)};
}

double InteriorPoint::residual_product(const Direction& d) const {
  return dense::dot(residuals_.dual, d.x) - dense::dot(residuals_.primal, d.z);
}

// Given the direction that removes the share `reduction` of the residuals with tau fixed, frees
// tau. Its row of the embedding is rewritten through the other rows, so that errors in the
// directions meet only the residuals. p_s is s'p, and p_kappa the right side of kappa dtau + tau
// dkappa.
void InteriorPoint::complete(double reduction, double p_s, double p_kappa, bool refine,
                             Step& step) {
  Direction& d = step.direction;
  const double gap = residuals_.mu * (barrier_.degree() + 1);
  const double theta = -(reduction * gap + p_kappa + p_s + residual_product(d)) / radial_pivot_;
  d.add(radial_, theta);
  if (refine) {
    const double defect = kkt_.refine(residuals_.dual.data(), -(reduction + theta), accuracy(), d);
    factors_are_poor_ = defect > kPoorDefect;
  }
  dense::add_scaled(point_.x, theta, d.x);
  dense::add_scaled(point_.s, theta, d.s);
  dense::add_scaled(point_.z, theta, d.z);
  step.tau = theta * point_.tau;
  step.kappa = p_kappa / point_.tau - theta * point_.kappa;
}

void InteriorPoint::predict() {
  const double* dual = residuals_.dual.data();
  Direction& d = affine_.direction;
  set_negated(point_.z, program_->zero_end, p_);
  kkt_.solve({dual, residuals_.primal.data(), -1, p_.data()}, d);
  kkt_.solve({nullptr, nullptr, 0, p_.data()}, radial_);
  radial_.add(d, 1);
  if (factors_are_poor_) {
    KktSolver::Accuracy loose = accuracy();
    loose.dual *= kPoorDefect / 10;
    loose.primal *= kPoorDefect / 10;
    kkt_.refine(dual, -1, loose, d);
    kkt_.refine(dual, -1, loose, radial_);
  }
  const double product = point_.tau * point_.kappa;
  const double gap = residuals_.mu * (barrier_.degree() + 1);
  // In exact arithmetic this is -tau kappa less a square.
  radial_pivot_ = std::min(residual_product(radial_) - gap, -product);
  complete(1, product - gap, -product, false, affine_);
}

void InteriorPoint::correct(const Step& guess, double centering, double weight, Step& step) {
  const double target = centering * residuals_.mu;
  const double p_kappa = target - point_.tau * point_.kappa - weight * guess.tau * guess.kappa;
  barrier_.corrector(point_.pair(), guess.direction.pair(), target, weight, p_.data());
  kkt_.solve({residuals_.dual.data(), residuals_.primal.data(), centering - 1, p_.data()},
             step.direction);
  complete(1 - centering, dense::dot(point_.s, p_), p_kappa, true, step);
}

double InteriorPoint::step_length(const Step& step, double limit) {
  if (!std::isfinite(step.tau + dense::dot(step.direction.s, step.direction.z))) return 0;
  if (point_.tau + limit * step.tau < 0) limit = -point_.tau / step.tau;
  if (point_.kappa + limit * step.kappa < 0) limit = -point_.kappa / step.kappa;
  return barrier_.step_length(point_.pair(), step.direction.pair(), limit);
}

double InteriorPoint::centered_length(const Step& step, double length) const {
  if (barrier_.is_symmetric()) return length;
  const Direction& d = step.direction;
  const double linear = dense::dot(point_.s, d.z) + dense::dot(point_.z, d.s) +
                        point_.tau * step.kappa + point_.kappa * step.tau;
  const double quadratic = dense::dot(d.s, d.z) + step.tau * step.kappa;
  for (; length >= kShortestStep; length *= kCenteringBacktrack) {
    const double mu =
        residuals_.mu + length * (linear + length * quadratic) / (barrier_.degree() + 1);
    if (barrier_.is_centered(point_.pair(), d.pair(), length, mu)) break;
  }
  return length;
}

double InteriorPoint::step() {
  const auto usable_length = [&](const Step& candidate) {
    return centered_length(candidate, kStepFraction * step_length(candidate, 1 / kStepFraction));
  };
  predict();
  const double affine_length = step_length(affine_, 1);
  const double centering = std::pow(1 - affine_length, 3);
  correct(affine_, centering, affine_length < 0.0 ? affine_length : 1, combined_);
  double length = usable_length(combined_);
  if (length < kPoorStep) {
    correct(affine_, std::max(centering, kRecoveryCentering), 0, combined_);
    length = usable_length(combined_);
  }
  if (!(length >= kShortestStep)) return 0;
  dense::add_scaled(combined_.direction.x, length, point_.x);
  dense::add_scaled(combined_.direction.s, length, point_.s);
  dense::add_scaled(combined_.direction.z, length, point_.z);
  point_.tau += length * combined_.tau;
  point_.kappa += length * combined_.kappa;
  update_residuals();
  return length;
}

bool InteriorPoint::remove_residual(bool primal, Iterate& result) {
  constexpr double kRemovalAccuracy = 1e-12;
  Direction& d = combined_.direction;
  const double* dual = primal ? nullptr : residuals_.dual.data();
  kkt_.solve({dual, primal ? residuals_.primal.data() : nullptr, -1}, d);
  if (!std::isfinite(dense::dot(d.s, d.z))) return false;
  std::ranges::fill(p_, 0.0);
  const ConePair change{primal ? d.s.data() : p_.data(), primal ? p_.data() : d.z.data()};
  if (barrier_.step_length(point_.pair(), change, 1) < 1) return false;
  const double tight = kRemovalAccuracy * point_.tau;
  kkt_.refine(dual, -1, {primal ? point_.tau : tight, primal ? tight : point_.tau}, d);
  result = point_;
  if (primal) dense::add_scaled(d.x, 1, result.x);
  dense::add_scaled(primal ? d.s : d.z, 1, primal ? result.s : result.z);
  return true;
}

}  // namespace loxia::conic
