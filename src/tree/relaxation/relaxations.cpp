#include "tree/relaxation/relaxations.hpp"

namespace loxia {
namespace {

// After a slow conic relaxation, the first LP may take a quarter as long, and this much more. A
// longer one may still be followed by fast nodes, which samples will then show.
constexpr std::int64_t kFreeFirstLpWork = 500'000'000;
constexpr std::int64_t kSlowConicRootWork = 50'000'000;

}  // namespace

Relaxations::Relaxations(const Problem& problem, const Environment& environment,
                         Incumbent& incumbent, Subproblems& subproblems, bool quick)
    : problem_(problem),
      environment_(environment),
      incumbent_(incumbent),
      subproblems_(subproblems),
      quick_(quick),
      conic_(problem, environment, subproblems) {}

const BoxResult& Relaxations::solve_root(const Domain& domain, double cutoff) {
  root_ = subproblems_.solve_box(domain.lower(), domain.upper(), {.cutoff = cutoff});
  conic_.start_from(root_, domain);
  return root_;
}

void Relaxations::use(Bounding bounding, const Domain* global) {
  current_ = &conic_;
  if (!bounding.is_conic) current_ = &outer(global);
  if (!bounding.adapts || problem_.cones.empty()) return;
  adaptive_ =
      std::make_unique<AdaptiveRelaxation>([this]() -> OuterRelaxation& { return outer(nullptr); },
                                           conic_, bounding.is_conic, environment_);
  current_ = adaptive_.get();
}

void Relaxations::use_at_root(Bounding bounding, const Domain& domain) {
  if (bounding.adapts && !bounding.is_conic && !root_.x.empty() &&
      root_.work > kSlowConicRootWork) {
    OuterRelaxation& lp = outer(&domain);
    lp.limit_work(environment_.work + kFreeFirstLpWork + root_.work / 4);
    Evaluation first;
    lp.solve(domain, kInfinity, Effort::Dive, first);
    lp.limit_work(Options::kUnlimited);
    bounding.is_conic = first.outcome == Outcome::Stopped && !environment_.stop.reached();
    if (bounding.is_conic) environment_.reporter.row("conic bounds: the first LP takes too long");
  }
  use(bounding, &domain);
}

OuterRelaxation& Relaxations::outer(const Domain* global) {
  if (!outer_) {
    outer_ = std::make_unique<OuterRelaxation>(problem_, environment_, incumbent_, quick_);
    outer_->refine(root_);
    if (global != nullptr) outer_->set_global_bounds(*global);
  }
  return *outer_;
}

void Relaxations::set_global_bounds(const Domain& domain) {
  if (outer_) outer_->set_global_bounds(domain);
}

std::span<const CutRef> Relaxations::cuts_in_lp() const {
  return outer_ ? outer_->cuts_in_lp() : std::span<const CutRef>();
}

}  // namespace loxia
