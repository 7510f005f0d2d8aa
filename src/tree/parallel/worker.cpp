#include "tree/parallel/worker.hpp"

#include "support/random.hpp"

namespace loxia {

Verdict WorkerIncumbent::offer(std::span<const double> x, std::string_view source) {
  const std::optional<double> value = evaluate(x);
  if (!value) return Verdict::Infeasible;
  finds_.push_back({{x.begin(), x.end()}, std::string(source), work_});
  if (*value >= value_) return Verdict::Feasible;
  value_ = *value;
  point_ = finds_.back().x;
  return Verdict::Improved;
}

void WorkerIncumbent::adopt(double value, std::span<const double> point) {
  if (value >= value_) return;
  value_ = value;
  point_.assign(point.begin(), point.end());
}

Worker::Worker(const Environment& shared, const Incumbent& shared_incumbent, int index)
    : options(shared.options),
      techniques(shared.techniques),
      hooks(shared.hooks),
      known_point(shared.known_point),
      incumbent(shared_incumbent, work) {
  options.seed = static_cast<std::int64_t>(Random::mix(Random::mix(options.seed) + index) >> 1);
  options.threads = 1;
}

}  // namespace loxia
