#include "tree/cone_separation.hpp"

#include "tree/separators/polymatroid.hpp"
#include "tree/separators/secants.hpp"

namespace loxia {
namespace {

// A round that is no longer than this is not worth a look at the clock.
constexpr std::int64_t kConeWorkWithoutPolls = 1'000'000;

std::vector<char> replaced_cones(const Problem& problem, const Environment& environment,
                                 const CutSettings& settings) {
  if (settings.separation && environment.techniques.enabled("polymatroid")) {
    return PolymatroidSeparator::binary_norms(problem);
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
  const auto add = [&](std::string_view name, auto separator) {
    if (!environment.techniques.enabled(name) || !separator->applies()) return;
    separators_.push_back(
        {std::move(separator), environment.statistics.counter("separator", name)});
  };
  add("secants", std::make_unique<SecantSeparator>(formulation_.lifted()));
  add("polymatroid", std::make_unique<PolymatroidSeparator>(problem));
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

void ConeSeparation::certificate_cuts(const RelaxationResult& certificate, std::vector<Cut>& cuts) {
  if (!settings_.certificates) return;
  const Timed timed(certificate_counter_);
  const auto before = std::ssize(cuts);
  cone_cuts_.certificate_cuts(certificate, cuts);
  certificate_counter_.successes += std::ssize(cuts) - before;
  environment_.work += cone_cuts_.take_work();
}

void ConeSeparation::separate_lazy_rows(std::span<const double> x, bool is_direction,
                                        std::vector<Cut>& cuts) {
  for (const LazyRow& row : incumbent_.lazy_rows()) {
    const double activity = dot(row.entries, x);
    for (const double sign : {1.0, -1.0}) {
      const double limit = sign > 0 ? row.lower : -row.upper;
      if (limit == -kInfinity ||
          sign * activity >= (is_direction ? 0 : limit) - tolerance::kInfeasibility)
        continue;
      Cut& cut = cuts.emplace_back(Cut{row.entries, sign * limit});
      cut.scale(sign);
    }
  }
}

void ConeSeparation::separate(LpRelaxation& lp, std::span<const double> x, double tolerance,
                              std::vector<Cut>& cuts) {
  separate_lazy_rows(x, false, cuts);
  if (!settings_.separation) return;
  std::vector<Cut> found;
  for (const CountedSeparator& entry : separators_) {
    const Timed timed(entry.counter);
    found.clear();
    environment_.work += entry.separator->separate(lp, x, found);
    for (Cut& cut : found) {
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
  separate_lazy_rows(direction, true, cuts);
  cone_cuts_.ray_cuts(direction, cuts);
}

}  // namespace loxia
