#include "tree/separators/cone_separation.hpp"

#include "oa/lazy_cuts.hpp"
#include "tree/separators/polymatroid.hpp"

namespace loxia {
namespace {

// A round that is no longer than this is not worth a look at the clock.
constexpr std::int64_t kConeWorkWithoutPolls = 1'000'000;

std::vector<char> replaced_cones(const Problem& problem, const Environment& environment,
                                 const CutSettings& settings) {
  if (settings.separation && environment.techniques.enabled(Technique::Polymatroid)) {
    return binary_norms(problem);
  }
  return std::vector<char>(problem.cones.size());
}

}  // namespace

ConeSeparation::ConeSeparation(const Problem& problem, const Environment& environment,
                               Incumbent& incumbent)
    : environment_(environment),
      incumbent_(incumbent),
      settings_(environment.options),
      replaced_(replaced_cones(problem, environment, settings_)),
      formulation_(problem, settings_.extend, replaced_),
      cone_cuts_(formulation_, settings_),
      separation_counter_(environment.statistics.counter("separator", "cone")),
      certificate_counter_(environment.statistics.counter("separator", "certificate")) {
  for (auto& [technique, separator] :
       make_separators(SeparatorRole::Cones, formulation_.lifted(), environment.techniques)) {
    separators_.push_back(
        {std::move(separator), environment.statistics.counter("separator", name_of(technique))});
  }
}

bool ConeSeparation::must_stop() const {
  return cone_cuts_.pending_work() >= kConeWorkWithoutPolls && environment_.stop.reached();
}

void ConeSeparation::initial_cuts(std::vector<Cut>& cuts) {
  for (int cone = 0; settings_.initial && cone < cone_cuts_.cone_count(); ++cone) {
    if (must_stop()) break;
    if (!replaced_[cone]) cone_cuts_.initial_cuts(cone, cuts);
  }
  environment_.work += cone_cuts_.take_work();
}

void ConeSeparation::certificate_cuts(const BoxResult& certificate, std::vector<Cut>& cuts) {
  if (!settings_.certificates) return;
  const Timed timed(certificate_counter_);
  const auto before = std::ssize(cuts);
  cone_cuts_.certificate_cuts(certificate, cuts);
  certificate_counter_.successes += std::ssize(cuts) - before;
  environment_.work += cone_cuts_.take_work();
}

void ConeSeparation::separate(OuterLp& lp, std::span<const double> x, double tolerance,
                              std::vector<Cut>& cuts) {
  separate_lazy_rows(incumbent_.lazy_rows(), x, false, settings_.lp_tolerance, cuts);
  if (!settings_.separation) return;
  for (const CountedSeparator& entry : separators_) {
    const Timed timed(entry.counter);
    SeparationRound round{lp, x};
    entry.separator->separate(round);
    environment_.work += round.work;
    for (Cut& cut : round.cuts) {
      if (!tidy_cut(cut, lp.global_lower(), lp.global_upper())) continue;
      normalize_cut(cut);
      if (cut.violation(x) <= 2 * settings_.lp_tolerance) continue;
      cuts.push_back(std::move(cut));
      ++entry.counter.successes;
    }
  }
  const Timed timed(separation_counter_);
  const auto before = std::ssize(cuts);
  for (int cone = 0; cone < cone_cuts_.cone_count() && !must_stop(); ++cone) {
    if (!replaced_[cone]) cone_cuts_.separation_cuts(cone, x, tolerance, cuts);
  }
  separation_counter_.successes += std::ssize(cuts) - before;
  environment_.work += cone_cuts_.take_work();
}

void ConeSeparation::ray_cuts(std::span<const double> direction, std::vector<Cut>& cuts) {
  separate_lazy_rows(incumbent_.lazy_rows(), direction, true, settings_.lp_tolerance, cuts);
  cone_cuts_.ray_cuts(direction, cuts);
}

}  // namespace loxia
