#include "pipeline/second_opinion.hpp"

#include <algorithm>

#include "pipeline/mixed_integer.hpp"
#include "support/long_work.hpp"

namespace loxia {
namespace {

// Reports a value of at most the threshold, so that the search prunes whatever cannot beat that.
class CappedIncumbent final : public Incumbent {
 public:
  CappedIncumbent(Incumbent& parent, double threshold) : parent_(parent), threshold_(threshold) {}

  Verdict offer(std::span<const double> x, std::string_view /*source*/) override {
    const std::optional<double> worth = evaluate(x);
    if (!worth) return Verdict::Infeasible;
    return *worth < threshold_ ? parent_.offer(x, "second opinion") : Verdict::Feasible;
  }
  std::optional<double> evaluate(std::span<const double> x) const override {
    return parent_.evaluate(x);
  }
  double value() const override { return std::min(parent_.value(), threshold_); }
  std::span<const double> point() const override { return parent_.point(); }
  bool has_lazy_rows() const override { return parent_.has_lazy_rows(); }
  std::span<const LazyRow> lazy_rows() override { return parent_.lazy_rows(); }

 private:
  Incumbent& parent_;
  double threshold_;
};

}  // namespace

void run_as_second_opinion(const Environment& environment, std::int64_t work_limit,
                           const std::function<void(const Environment&)>& search) {
  const Timed timed(environment.statistics.counter("heuristic", "second-opinion"));
  std::int64_t work = 0;
  const Stop stop(environment.stop, [&](std::int64_t more) { return work + more > work_limit; });
  Reporter silent;
  Statistics statistics;
  const Environment own{environment.options,
                        environment.techniques,
                        environment.hooks,
                        stop,
                        silent,
                        statistics,
                        work};
  run_within(stop, kWindDownWork, [&] { search(own); });
  environment.work += work;
}

void seek_point_below(double threshold, const Problem& problem, const Environment& environment,
                      Incumbent& incumbent) {
  CappedIncumbent capped(incumbent, threshold);
  solve_auxiliary(problem, environment, capped, kSecondOpinionNodes);
}

}  // namespace loxia
