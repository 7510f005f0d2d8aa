#include "oa/cone_cuts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/tolerances.hpp"

namespace loxia {
namespace {

// Certificates are scaled by this multiple of the least factor that would do. For a dual ray that
// factor must be exceeded; for a dual solution the margin leaves half the gap to the search.
constexpr double kScalingMargin = 2;
// No cut is scaled to a larger coefficient: beyond it the LP solver cannot meet its tolerance.
constexpr double kLargestScaledCoefficient = 1e4;
// An interior-point dual is never exactly zero on an inactive cone. A ray is taken for such noise
// if its scaled cut is worth less than this share of the LP tolerance.
constexpr double kNoiseShare = 1e-3;
// Among the cuts for one cone, those violated by less than this share of the worst are left out.
constexpr double kLeastViolationShare = 0.02;
// A separation cut must be violated by this many LP tolerances, or the LP might not move.
constexpr double kLeastViolationOverTolerance = 2;

// A cut is a sum of members, and its right-hand side is relaxed by `kTermError` times the size of
// their constant terms. Cancellation magnifies the round-off of the other terms. So if the cut's
// largest coefficient is under `kUnchargedShare` of the largest that went into the sum, it is
// relaxed for those terms too. Under `kLeastSurvivingShare` it is discarded.
constexpr double kUnchargedShare = 1e-3;
constexpr double kLeastSurvivingShare = 1e-7;
constexpr double kTermError = 1e-15;
// That relaxation needs the size of each column, and one without a bound counts as this large.
// Beyond it, the cut is valid for data that differ from the given ones in their last digits.
constexpr double kUnboundedReach = 1e4;

double largest_magnitude(std::span<const double> values) {
  double most = 0;
  for (const double value : values) most = std::max(most, std::abs(value));
  return most;
}

}  // namespace

CutSettings::CutSettings(const Options& options)
    : initial(options.cuts.find('i') != std::string::npos),
      certificates(options.cuts.find('c') != std::string::npos),
      separation(options.cuts.find('s') != std::string::npos),
      disaggregate(options.disaggregate),
      extend(options.disaggregate && options.extended_formulation),
      scale(options.scale_certificates),
      lp_tolerance(options.lp_tolerance),
      relative_gap(options.rel_gap),
      absolute_gap(options.abs_gap) {}

ConeCuts::ConeCuts(const Formulation& formulation, const CutSettings& settings)
    : formulation_(formulation), settings_(settings), sum_(formulation.lifted().column_count()) {
  const Problem& problem = formulation.original();
  for (int k = 0; k < problem.members.size(); ++k) {
    ranges_.push_back(activity_range(problem.members[k], problem.member_constant[k], problem.lower,
                                     problem.upper));
  }
  const Problem& lifted = formulation.lifted();
  for (int k = 0; k < lifted.members.size(); ++k) {
    MemberSize& size = member_sizes_.emplace_back(
        MemberSize{0, std::abs(lifted.member_constant[k]), std::abs(lifted.member_constant[k])});
    for (const auto [j, value] : lifted.members[k]) {
      const double reach = std::max(std::abs(lifted.lower[j]), std::abs(lifted.upper[j]));
      if (lifted.lower[j] < lifted.upper[j]) size.largest = std::max(size.largest, std::abs(value));
      if (lifted.lower[j] == lifted.upper[j]) size.fixed += std::abs(value) * reach;
      size.magnitude += std::abs(value) * (reach < tolerance::kHugeBound ? reach : kUnboundedReach);
    }
  }
}

std::int64_t ConeCuts::take_work() { return std::exchange(work_, 0); }

// On a cone without an interior, a ray can be orthogonal to all its data. What is left of the sum
// is then round-off, which scaling would turn into a false cut.
bool ConeCuts::make_cut(SparseView ray, Cut& cut) {
  const Problem& lifted = formulation_.lifted();
  cut.lower = 0;
  double largest_term = 0;
  double magnitude = 0;  // Of all terms, at a point within the bounds.
  double fixed = 0;
  for (const Entry& e : ray) {
    const SparseView member = lifted.members[e.index];
    sum_.add(member, e.value);
    cut.lower -= e.value * lifted.member_constant[e.index];
    largest_term = std::max(largest_term, std::abs(e.value) * member_sizes_[e.index].largest);
    magnitude += std::abs(e.value) * member_sizes_[e.index].magnitude;
    fixed += std::abs(e.value) * member_sizes_[e.index].fixed;
    work_ += 20 + 2 * std::ssize(member);
  }
  cut.entries.reserve(sum_.indices().size());
  sum_.extract(cut.entries);
  cut.lower -= kTermError * fixed;
  if (!tidy_cut(cut, lifted.lower, lifted.upper)) return false;
  const double largest = cut.largest();
  if (largest > kUnchargedShare * largest_term) return true;
  cut.lower -= kTermError * magnitude;
  return cut.entries.empty() ? cut.lower > 0 : largest >= kLeastSurvivingShare * largest_term;
}

void ConeCuts::lift_rays(int cone) {
  for (int k = 0; k < rays_.size(); ++k) formulation_.lift_ray(cone, rays_[k], lifted_rays_);
  rays_.clear();
}

void ConeCuts::initial_cuts(int cone, std::vector<Cut>& cuts) {
  const Problem& lifted = formulation_.lifted();
  lifted_rays_.clear();
  formulation_.initial_rays(cone, lifted_rays_);
  for (int k = 0; k < lifted_rays_.size(); ++k) {
    Cut cut;
    if (!make_cut(lifted_rays_[k], cut)) continue;
    if (activity_range(cut.entries, 0, lifted.lower, lifted.upper).lower >= cut.lower) continue;
    normalize_cut(cut);
    cuts.push_back(std::move(cut));
  }
}

// The LP may violate a cut by its tolerance delta. If the cut is scaled by gamma, the certificate
// thus loses delta / gamma. That must stay within its room: the margin of a dual ray, or the
// allowed gap at the value of a dual solution. So gamma > delta / room.
double ConeCuts::certificate_scale(const BoxResult& certificate) const {
  const double value = certificate.dual_value;
  double room = value;
  if (certificate.status != BoxStatus::Infeasible) {
    const double size = std::abs(std::isfinite(value) ? value : certificate.objective);
    room = std::max(settings_.absolute_gap, settings_.relative_gap * (size + tolerance::kGapShift));
  }
  return room > 0 && room < kInfinity ? kScalingMargin * settings_.lp_tolerance / room : 1;
}

// Scaling a cut up further only helps the guarantee, so none is left with tiny coefficients.
void ConeCuts::add_scaled(Cut cut, double scale, std::vector<Cut>& cuts) const {
  if (const double largest = cut.largest(); settings_.scale && largest > 0) {
    cut.scale(std::clamp(scale * largest, 1.0, kLargestScaledCoefficient) / largest);
  }
  cuts.push_back(std::move(cut));
}

void ConeCuts::add_aggregated_cut(std::span<const double> duals, double scale,
                                  std::vector<Cut>& cuts) {
  std::vector<Entry> ray;
  for (const ConeBlock& block : formulation_.original().cones) {
    values_.assign(block.slice(duals).begin(), block.slice(duals).end());
    block.cone->project_dual(values_);
    for (int k = 0; k < block.size(); ++k) ray.push_back({block.first + k, values_[k]});
  }
  if (Cut cut; make_cut(ray, cut)) add_scaled(std::move(cut), scale, cuts);
}

void ConeCuts::certificate_cuts(const BoxResult& certificate, std::vector<Cut>& cuts) {
  const std::span<const double> duals = certificate.member_duals;
  if (duals.empty() || !std::ranges::all_of(duals, [](double z) { return std::isfinite(z); }))
    return;
  const double scale = certificate_scale(certificate);
  if (!settings_.disaggregate) return add_aggregated_cut(duals, scale, cuts);

  const Problem& problem = formulation_.original();
  const bool has_point = certificate.status != BoxStatus::Infeasible && !certificate.x.empty();
  const double noise = kNoiseShare * settings_.lp_tolerance / (scale * problem.members.size());
  SparseRows found;
  lifted_rays_.clear();
  for (int cone = 0; cone < cone_count(); ++cone) {
    const ConeBlock& block = problem.cones[cone];
    if (has_point) problem.member_values(block, certificate.x, values_);
    const double reach = 1 + (has_point ? largest_magnitude(values_) : 0);
    found.clear();
    block.cone->extreme_rays(block.slice(duals), found);
    for (int k = 0; k < found.size(); ++k) {
      const auto matters = [&](const Entry& e) { return std::abs(e.value) * reach > noise; };
      if (std::ranges::any_of(found[k], matters)) rays_.add_row(found[k]);
    }
    lift_rays(cone);
    work_ += 30 * static_cast<std::int64_t>(block.size());
  }
  // Each of the J cuts may be violated by the tolerance, so each is scaled by J.
  for (int k = 0; k < lifted_rays_.size(); ++k) {
    if (Cut cut; make_cut(lifted_rays_[k], cut)) {
      add_scaled(std::move(cut), scale * lifted_rays_.size(), cuts);
    }
  }
}

// Turns the clearly violated among the lifted rays into cuts.
void ConeCuts::keep_violated(std::span<const double> x, bool is_direction, std::vector<Cut>& cuts) {
  const Problem& lifted = formulation_.lifted();
  violations_.assign(lifted_rays_.size(), 0);
  for (int k = 0; k < lifted_rays_.size(); ++k) {
    for (const Entry& e : lifted_rays_[k]) {
      const double constant = is_direction ? 0 : lifted.member_constant[e.index];
      violations_[k] -= e.value * (dot(lifted.members[e.index], x) + constant);
    }
  }
  work_ += 5 * static_cast<std::int64_t>(lifted_rays_.nonzeros());
  if (violations_.empty()) return;
  const double least = kLeastViolationShare * std::max(0.0, std::ranges::max(violations_));
  for (int k = 0; k < lifted_rays_.size(); ++k) {
    Cut cut;
    if (violations_[k] <= least || !make_cut(lifted_rays_[k], cut)) continue;
    normalize_cut(cut);
    const double violation = cut.violation(x) - (is_direction ? cut.lower : 0);
    if (violation > kLeastViolationOverTolerance * settings_.lp_tolerance) {
      cuts.push_back(std::move(cut));
    }
  }
}

void ConeCuts::separation_cuts(int cone, std::span<const double> x, double tolerance,
                               std::vector<Cut>& cuts) {
  const ConeBlock& block = formulation_.original().cones[cone];
  if (formulation_.is_extended(cone)) work_ += 10 * static_cast<std::int64_t>(block.size());
  formulation_.original().member_values(block, x, values_);
  work_ += static_cast<std::int64_t>(block.cone->separation_work());
  block.cone->separate_within(block.slice(ranges_), values_, rays_);
  if (rays_.empty() || -dot(rays_[0], values_) <= tolerance) return rays_.clear();
  lifted_rays_.clear();
  lift_rays(cone);
  keep_violated(x, false, cuts);
}

void ConeCuts::ray_cuts(std::span<const double> direction, std::vector<Cut>& cuts) {
  const double size = largest_magnitude(direction);
  if (!(size > 0 && size < kInfinity)) return;
  std::vector<double> unit(direction.begin(), direction.end());
  for (double& value : unit) value /= size;
  const Problem& problem = formulation_.original();
  for (int cone = 0; cone < cone_count(); ++cone) {
    const ConeBlock& block = problem.cones[cone];
    values_.resize(block.size());
    for (int k = 0; k < block.size(); ++k) values_[k] = dot(problem.members[block.first + k], unit);
    block.cone->separate(values_, rays_);
    lifted_rays_.clear();
    lift_rays(cone);
    keep_violated(unit, true, cuts);
  }
}

}  // namespace loxia
