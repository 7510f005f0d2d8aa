#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "method/environment.hpp"
#include "method/incumbent.hpp"

namespace loxia {

/// A thread's private view of the incumbent. It checks points at once, and holds them until the
/// threads meet.
class WorkerIncumbent final : public Incumbent {
 public:
  /// `work` is the thread's count, with which points are stamped.
  WorkerIncumbent(Incumbent& shared, const std::int64_t& work) : shared_(shared), work_(work) {
    refresh();
  }

  Verdict offer(std::span<const double> x, std::string_view source) override;
  std::optional<double> evaluate(std::span<const double> x) const override {
    return shared_.evaluate(x);
  }
  double value() const override { return value_; }
  std::span<const double> point() const override { return point_; }
  bool has_lazy_rows() const override { return false; }
  std::span<const LazyRow> lazy_rows() override { return {}; }

  // These two touch the shared incumbent: call them while no other thread does.
  /// Hands over the points found within this much work, and forgets all.
  void deliver(std::int64_t work = Options::kUnlimited);
  void refresh();

 private:
  struct Find {
    std::vector<double> x;
    std::string source;
    std::int64_t work = 0;
  };

  Incumbent& shared_;
  const std::int64_t& work_;
  double value_ = kInfinity;
  std::vector<double> point_;
  std::vector<Find> finds_;
};

/// All that a thread other than the caller's writes to.
struct Worker {
  /// `index` sets its seed apart.
  Worker(const Environment& shared, Incumbent& shared_incumbent, int index);

  Environment environment(const Stop& stop) {
    return {options, techniques, hooks, stop, silent, statistics, work, nullptr, known_point};
  }

  Options options;
  const Techniques& techniques;
  const Hooks& hooks;
  const KnownPoint* known_point;
  Reporter silent;
  Statistics statistics;
  std::int64_t work = 0;
  WorkerIncumbent incumbent;
};

}  // namespace loxia
