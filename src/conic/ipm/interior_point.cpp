#include "conic/ipm/interior_point.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "linalg/dense_kernels.hpp"
#include "support/long_work.hpp"

// The embedding's unknown tau takes a second solve: a Newton direction is d + theta * radial, where
// d keeps tau fixed and theta = dtau / tau. The factors are regularized, so the error of a solve
// grows with its solution. Both parts must therefore be kept small, and not cancel in the sum.
//
// While tau settles at a positive value, the iterate is split off: the direction is
// d + theta * (radial + iterate). That replaces b and c in the right sides by the residuals, which
// shrink with mu. While tau vanishes, tau b and tau c are small themselves and nothing is split
// off.
namespace loxia::conic {
namespace {

/// A full step goes `kStepFraction` of the way to the boundary. A shorter one goes a smaller share,
/// by up to `kShortStepMargin`.
constexpr double kStepFraction = 0.995;
constexpr double kShortStepMargin = 0.2;
/// After a predictor step of length a, the centering is (1 - a) min(1 - a, this).
constexpr double kCenteringSlope = 0.3;
/// A step shorter than this is corrected again: once for every `kRepeatCost` solves that cost as
/// much as a factorization, and at most `kMaxRepeats` times.
constexpr double kGoodStep = 0.9;
constexpr int kRepeatCost = 3;
constexpr int kMaxRepeats = 3;
constexpr double kCenteringBacktrack = 0.8;
constexpr int kMaxCenteringBacktracks = 6;
constexpr double kShortestStep = 1e-6;
/// A step this short is tried again without the second-order term, and with more centering.
constexpr double kPoorStep = 0.1;
constexpr double kRecoveryCentering = 0.5;
/// The defect allowed in a direction, relative to the residuals that it is to remove.
constexpr double kDirectionAccuracy = 1e-3;
/// When a direction misses that by this factor before refinement, the predictor is refined too.
constexpr double kPoorDefect = 100;
/// A cold start has s = e and z = this multiple of e. The data say how large a bounded x is, but
/// only how small z can be, and a start that is too small costs more than one that is too large.
constexpr double kColdDualSize = 10;
/// A warm start keeps this share of s = z = e, and no inequality's product is under this share of
/// mu.
constexpr double kCentralShare = 0.02;
constexpr double kLeastWarmProduct = 0.15;
/// A guess whose mean entry is larger is of no use.
constexpr double kLargestWarmSize = 2000;
/// A resumed iterate is blended with s = z = e at a share of this times its mu, up to
/// `kCentralShare`.
constexpr double kResumedShare = 0.1;

/// One removal leaves this share of a residual, and none is made under this share of its terms.
constexpr double kRemovalAccuracy = 1e-5;
constexpr double kRemovedShare = 1e-14;
/// A multiplier that must be zero goes the whole way to the boundary, and round-off may take it
/// past.
constexpr double kLeastRemovalStep = 0.9;

void set_negated(std::span<const double> from, int first, std::span<double> to) {
  std::fill_n(to.begin(), first, 0.0);
  for (std::size_t i = first; i < from.size(); ++i) to[i] = -from[i];
}

}  // namespace

void InteriorPoint::start(const ConicProgram& program, StructureMemory& structure, KktPath path) {
  program_ = &program;
  const int m = program.row_count();
  matrix_.assign(program);
  barrier_.reset(program);
  kkt_.analyze(program, barrier_, matrix_, structure, path);
  for (Direction* d : {&embedding_.radial, &affine_.direction, &combined_.direction})
    kkt_.resize(*d);
  p_.resize(m);

  work_ = 2000 + 20 * (m + program.rows.nonzeros());
  barrier_work_ = 500 + 10 * m + 3 * matrix_.product_work();
  for (const auto& block : barrier_.low_rank()) barrier_work_ += 200 * block.barrier->degree();
  for (const auto& block : barrier_.psd()) {
    const std::int64_t order = block.barrier->degree();
    barrier_work_ += 1000 + order * order * (70 + 3 * order);
  }
  move_to_center();
}

void InteriorPoint::move_to_center() {
  WorkWatch::count(6 * kWorkPerNewNumber * program_->row_count());
  factors_are_poor_ = false;
  point_.x.assign(program_->column_count(), 0);
  point_.s.resize(program_->row_count());
  barrier_.central_point(point_.s.data());
  point_.z.assign(program_->row_count(), 0);
  dense::add_scaled(point_.s, kColdDualSize, point_.z);
  point_.tau = 1;
  point_.kappa = kColdDualSize;
  update_residuals();
}

// Skajaa, Andersen and Ye, "Warmstarting the homogeneous and self-dual interior point method for
// linear and conic quadratic problems" (2013).
bool InteriorPoint::move_towards(const Iterate& guess) {
  const double size = dense::dot(guess.s, point_.s) + dense::dot(guess.z, point_.s);
  if (!(size < kLargestWarmSize * barrier_.degree())) return false;
  blend(guess, kCentralShare, kLeastWarmProduct);
  return true;
}

void InteriorPoint::move_to(const Iterate& pair) {
  const double mu = dense::dot(pair.s, pair.z) / barrier_.degree();
  blend(pair, std::min(kCentralShare, kResumedShare * mu), 1);
}

// Sets the iterate, which must be the central point, to a mix of `pair` and s = z = e. Then raises
// each inequality's product s z to at least `least_product` times mu.
void InteriorPoint::blend(const Iterate& pair, double central_share, double least_product) {
  for (double& value : point_.s) value *= central_share;
  point_.z = point_.s;
  dense::add_scaled(pair.x, 1 - central_share, point_.x);
  dense::add_scaled(pair.s, 1 - central_share, point_.s);
  dense::add_scaled(pair.z, 1 - central_share, point_.z);
  const double least = least_product * dense::dot(point_.s, point_.z) / barrier_.degree();
  const double root = std::sqrt(least);
  for (int i = program_->zero_end; i < program_->linear_end; ++i) {
    double& s = point_.s[i];
    double& z = point_.z[i];
    if (!(s * z < least)) continue;
    const double larger = std::max({s, z, root});
    std::tie(s, z) = s > z ? std::pair(larger, least / larger) : std::pair(least / larger, larger);
  }
  point_.kappa = dense::dot(point_.s, point_.z) / barrier_.degree();
  update_residuals();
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
  // Towards a ray, P grows or shrinks with z / x on the rows that the ray uses, but not on others.
  const double balance = std::sqrt(std::max(point_.tau, dense::max_norm(point_.z)) /
                                   std::max(point_.tau, dense::max_norm(point_.x)));
  bool is_factored = false;
  run_within(stop, 0, [&] {
    is_factored = barrier_.scale(point_.pair()) && kkt_.factor(point_.pair(), balance, stop);
  });
  return is_factored;
}

// A residual that is already gone may come back up to the level where it would disturb the gap.
KktSolver::Accuracy InteriorPoint::accuracy() const {
  const double harmless =
      residuals_.mu / std::max({point_.tau, dense::max_norm(point_.x), dense::max_norm(point_.z)});
  return {kDirectionAccuracy * std::max(dense::max_norm(residuals_.dual), harmless),
          kDirectionAccuracy * std::max(dense::max_norm(residuals_.primal), harmless)};
}

// Given the direction that removes the share `reduction` of the residuals with tau fixed, frees
// tau. p_s is s'p, and p_kappa the right side of kappa dtau + tau dkappa.
void InteriorPoint::complete(double reduction, double p_s, double p_kappa, Step& step,
                             bool refine) {
  Direction& d = step.direction;
  if (tau_is_vanishing()) {
    const double gap_residual = point_.tau * point_.kappa + dense::dot(embedding_.x, point_.x) -
                                dense::dot(embedding_.z, point_.z);
    embedding_.balance(reduction * gap_residual + p_kappa, d);
  } else {
    // The gap's row, rewritten through the others so that errors in d meet only the residuals.
    embedding_.balance(reduction * residuals_.mu * (barrier_.degree() + 1) + p_kappa + p_s, d);
  }
  if (refine) {
    const double defect =
        kkt_.refine(residuals_.dual.data(), -reduction, &embedding_, accuracy(), d);
    factors_are_poor_ = defect > kPoorDefect;
  }
  step.tau = d.theta * point_.tau;
  step.kappa = p_kappa / point_.tau - d.theta * point_.kappa;
  if (tau_is_vanishing()) return;
  dense::add_scaled(point_.x, d.theta, d.x);
  dense::add_scaled(point_.s, d.theta, d.s);
  dense::add_scaled(point_.z, d.theta, d.z);
}

// Needs p and the solution of the predictor.
void InteriorPoint::set_up_embedding() {
  Direction& radial = embedding_.radial;
  const double product = point_.tau * point_.kappa;
  double own_part = product;
  if (tau_is_vanishing()) {
    embedding_.x.assign(program_->column_count(), 0);
    embedding_.z.assign(program_->row_count(), 0);
    dense::add_scaled(program_->cost, point_.tau, embedding_.x);
    dense::add_scaled(program_->rhs, -point_.tau, embedding_.z);
    kkt_.solve({embedding_.x.data(), embedding_.z.data(), -1}, radial);
  } else {
    embedding_.x = residuals_.dual;
    embedding_.z = residuals_.primal;
    kkt_.solve({nullptr, nullptr, 0, p_.data()}, radial);
    radial.add(affine_.direction, 1);
    own_part = residuals_.mu * (barrier_.degree() + 1);
  }
  radial.theta = 1;
  // In exact arithmetic this is -tau kappa less a square.
  embedding_.pivot = std::min(embedding_.product(radial) - own_part, -product);
}

// For the direction that removes this share of the residuals.
KktSolver::RightSide InteriorPoint::right_side(double reduction) const {
  return {residuals_.dual.data(), residuals_.primal.data(), -reduction, p_.data(),
          weighted_residual_.data()};
}

void InteriorPoint::predict() {
  set_negated(point_.z, program_->zero_end, p_);
  kkt_.weigh(residuals_.primal.data(), weighted_residual_);
  kkt_.solve(right_side(1), affine_.direction);
  set_up_embedding();
  const double product = point_.tau * point_.kappa;
  const double gap = residuals_.mu * (barrier_.degree() + 1);
  complete(1, product - gap, -product, affine_, factors_are_poor_);
}

void InteriorPoint::correct(const Step& guess, double centering, double weight, Step& step) {
  const double target = centering * residuals_.mu;
  const double p_kappa = target - point_.tau * point_.kappa - weight * guess.tau * guess.kappa;
  barrier_.corrector(point_.pair(), guess.direction.pair(), target, weight, p_.data());
  kkt_.solve(right_side(1 - centering), step.direction);
  complete(1 - centering, dense::dot(point_.s, p_), p_kappa, step, true);
}

double InteriorPoint::step_length(const Step& step, double limit) {
  if (!std::isfinite(step.tau + dense::dot(step.direction.s, step.direction.z))) return 0;
  if (point_.tau + limit * step.tau < 0) limit = -point_.tau / step.tau;
  if (point_.kappa + limit * step.kappa < 0) limit = -point_.kappa / step.kappa;
  return barrier_.newton_step_length(point_.pair(), step.direction.pair(), limit);
}

// A short step is a sign of poor centrality, so it keeps further from the boundary.
double InteriorPoint::usable_length(const Step& step) {
  const double longest = step_length(step, 1 / kStepFraction);
  double length = longest * (kStepFraction - kShortStepMargin * (1 - kStepFraction * longest));
  if (barrier_.is_symmetric()) return length;
  const Direction& d = step.direction;
  const double linear = dense::dot(point_.s, d.z) + dense::dot(point_.z, d.s) +
                        point_.tau * step.kappa + point_.kappa * step.tau;
  const double quadratic = dense::dot(d.s, d.z) + step.tau * step.kappa;
  double trial = length;
  for (int k = 0; k < kMaxCenteringBacktracks; ++k, trial *= kCenteringBacktrack) {
    const double mu =
        residuals_.mu + trial * (linear + trial * quadratic) / (barrier_.degree() + 1);
    if (barrier_.is_centered(point_.pair(), d.pair(), trial, mu)) return trial;
  }
  // The iterate itself is not centered, as after a warm start.
  return kCenteringBacktrack * length;
}

double InteriorPoint::step(const Stop& stop) {
  double length = 0;
  run_within(stop, 0, [&] { length = take_step(); });
  return length;
}

double InteriorPoint::take_step() {
  predict();
  const double affine_length = step_length(affine_, 1);
  const double centering = (1 - affine_length) * std::min(1 - affine_length, kCenteringSlope);
  correct(affine_, centering, 1, combined_);
  double length = usable_length(combined_);
  // Where solves are cheap, the second-order term is taken again from the corrected direction.
  const auto repeats = std::min<std::int64_t>(kMaxRepeats, kkt_.solves_per_factor() / kRepeatCost);
  for (int k = 0; k < repeats && length < kGoodStep; ++k) {
    correct(combined_, centering, 1, affine_);
    const double longer = usable_length(affine_);
    if (!(longer > length)) break;
    std::swap(affine_, combined_);
    length = longer;
  }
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

// Sets `removed_` to the residual of one side of `point`, and returns its largest entry. An entry
// that is round-off beside its terms is left out, so that it hides none whose terms are small.
double InteriorPoint::measure_residual(Removal removal, const Iterate& point) {
  const std::vector<double>& data = removal.primal ? program_->rhs : program_->cost;
  const double weight = removal.is_ray ? 0 : removal.primal ? -point.tau : point.tau;
  removed_.resize(data.size());
  term_sizes_.resize(data.size());
  for (std::size_t k = 0; k < data.size(); ++k) {
    const double slack = removal.primal ? point.s[k] : 0;
    removed_[k] = weight * data[k] + slack;
    term_sizes_[k] = std::abs(weight * data[k]) + std::abs(slack);
  }
  for (int i = 0; i < program_->row_count(); ++i) {
    for (const Entry& e : program_->rows[i]) {
      const double term = e.value * (removal.primal ? point.x[e.index] : point.z[i]);
      removed_[removal.primal ? i : e.index] += term;
      term_sizes_[removal.primal ? i : e.index] += std::abs(term);
    }
  }
  work_ += 3 * program_->rows.nonzeros();
  for (std::size_t k = 0; k < data.size(); ++k) {
    if (std::abs(removed_[k]) <= kRemovedShare * term_sizes_[k]) removed_[k] = 0;
  }
  return dense::max_norm(removed_);
}

bool InteriorPoint::remove_residual(Removal removal, Iterate& point) {
  const bool primal = removal.primal;
  const double size = measure_residual(removal, point);
  if (size == 0) return false;
  Direction& d = combined_.direction;
  const double* dual = primal ? nullptr : removed_.data();
  kkt_.solve({dual, primal ? removed_.data() : nullptr, -1}, d);
  if (!std::isfinite(dense::dot(d.s, d.z))) return false;
  std::ranges::fill(p_, 0.0);
  const ConePair change{primal ? d.s.data() : p_.data(), primal ? p_.data() : d.z.data()};
  if (barrier_.step_length(point_.pair(), change, 1) < kLeastRemovalStep) return false;
  const double tight = kRemovalAccuracy * size;
  const double loose = std::max(point.tau, point.kappa);
  kkt_.refine(dual, -1, nullptr, {primal ? loose : tight, primal ? tight : loose}, d);
  if (primal) dense::add_scaled(d.x, 1, point.x);
  dense::add_scaled(primal ? d.s : d.z, 1, primal ? point.s : point.z);
  return true;
}

}  // namespace loxia::conic
