#include "context/subproblems.hpp"

#include <cmath>

#include "model/fingerprint.hpp"

namespace loxia {
namespace {

constexpr double kTightTolerance = 1e-11;
/// A point may beat its proved bound by this much even if the gap allows less: solves are not
/// exact.
constexpr double kLeastGain = 1e-7;

}  // namespace

Subproblems::Subproblems(const Problem& problem, const Environment& environment,
                         Incumbent& incumbent)
    : problem_(problem),
      environment_(environment),
      incumbent_(incumbent),
      gap_(environment.options),
      counter_(environment.statistics.counter("relaxation", "conic")),
      lower_(problem.lower),
      upper_(problem.upper) {
  for (int j = 0; j < problem.column_count(); ++j) {
    if (problem.integer[j]) integers_.push_back(j);
  }
}

void Subproblems::take_lazy_rows() {
  const std::span<const LazyRow> rows = incumbent_.lazy_rows();
  if (rows.size() == lazy_row_count_) return;
  solver_.reset();
  seen_.clear();
  if (!with_lazy_rows_) with_lazy_rows_ = std::make_unique<Problem>(problem_);
  for (const LazyRow& row : rows.subspan(lazy_row_count_)) {
    with_lazy_rows_->add_row(row.entries, row.lower, row.upper);
  }
  lazy_row_count_ = rows.size();
}

const BoxResult& Subproblems::solve(const BoxLimits& limits, Request request) {
  const Timed timed(counter_);
  take_lazy_rows();
  if (!solver_) solver_.emplace(with_lazy_rows_ ? *with_lazy_rows_ : problem_, environment_);
  const BoxResult& result = solver_->solve(lower_, upper_, limits, request);
  counter_.successes += result.iterations;
  return result;
}

const BoxResult& Subproblems::solve_box(std::span<const double> lower,
                                        std::span<const double> upper, const BoxLimits& limits) {
  for (const int j : integers_) {
    lower_[j] = lower[j];
    upper_[j] = upper[j];
  }
  return solve(limits, Request::Box);
}

const BoxResult& Subproblems::solve_fixed(std::span<const double> x, BoxLimits limits,
                                          std::string_view source) {
  for (const int j : integers_) lower_[j] = upper_[j] = std::round(x[j]);
  bool tight = false;
  while (true) {
    const BoxResult& result = solve(limits, tight ? Request::Retry : Request::Fixed);
    seen_.insert(fingerprint(lower_));
    const bool has_point = !result.x.empty() && (result.status == BoxStatus::Optimal ||
                                                 result.status == BoxStatus::IterationLimit ||
                                                 result.status == BoxStatus::Failed);
    // A point well below the proved bound gets there by violating constraints, so it is not
    // offered.
    const double error = std::max(gap_.allowance(result.objective), kLeastGain);
    const bool is_honest = has_point && !(result.objective < result.bound - error);
    const Verdict verdict = is_honest ? incumbent_.offer(result.x, source) : Verdict::Infeasible;
    if (verdict == Verdict::CutOff && incumbent_.lazy_rows().size() > lazy_row_count_) continue;
    if (tight) return result.bound >= first_attempt_.bound ? result : first_attempt_;
    if (!has_point || result.bound >= gap_.cutoff(incumbent_.value())) return result;
    if (result.status == BoxStatus::IterationLimit) return result;
    first_attempt_ = result;
    limits.tolerance = kTightTolerance;
    tight = true;
  }
}

bool Subproblems::offer_solved(std::span<const double> x, std::string_view source) {
  const Verdict verdict = incumbent_.offer(x.first(problem_.column_count()), source);
  return verdict != Verdict::Infeasible && verdict != Verdict::CutOff;
}

bool Subproblems::is_repeated(std::span<const double> x) {
  return incumbent_.lazy_rows().size() == lazy_row_count_ && seen_.contains(fingerprint(x));
}

std::uint64_t Subproblems::fingerprint(std::span<const double> x) const {
  Fingerprint hash;
  for (const int j : integers_) hash.add(std::round(x[j]));
  return hash.value();
}

}  // namespace loxia
