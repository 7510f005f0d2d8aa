#include "support/statistics.hpp"

#include <algorithm>
#include <iterator>

namespace loxia {

Statistic& Statistics::counter(std::string_view group, std::string_view name) {
  for (Statistic& known : counters_) {
    if (known.group == group && known.name == name) return known;
  }
  counters_.push_back({std::string(group), std::string(name)});
  return counters_.back();
}

void Statistics::merge(const Statistics& other) {
  for (const Statistic& theirs : other.counters_) {
    Statistic& ours = counter(theirs.group, theirs.name);
    ours.calls += theirs.calls;
    ours.successes += theirs.successes;
    ours.seconds += theirs.seconds;
  }
}

std::vector<Statistic> Statistics::table() const {
  std::vector<Statistic> used;
  std::copy_if(counters_.begin(), counters_.end(), std::back_inserter(used),
               [](const Statistic& s) { return s.calls > 0 || s.successes > 0; });
  std::stable_sort(used.begin(), used.end(),
                   [](const Statistic& a, const Statistic& b) { return a.group < b.group; });
  return used;
}

}  // namespace loxia
