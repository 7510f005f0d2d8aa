#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

struct SeparatorEntry {
  Technique technique;
  std::unique_ptr<Separator> (*make)(const Problem&);
  SeparatorRole role;
};

constexpr SeparatorEntry kSeparators[] = {
#define LOXIA_SEPARATOR(id, name, make, role, summary) {Technique::id, make, SeparatorRole::role},
#include "support/registry.inc"
};

}  // namespace

// The paths are shared, so the separator that happens to ask first does not pay for them. Building
// them may take half of the work that it has left, and its allowance is then restored.
const std::vector<AggregationPath>& RowTools::paths() {
  if (!paths_) {
    const std::int64_t left = collector.work_left();
    collector.allow(left / 2);
    paths_ = aggregate_rows(collector, random);
    collector.allow(left);
  }
  return *paths_;
}

std::vector<NamedSeparator> make_separators(SeparatorRole role, const Problem& problem,
                                            const Techniques& techniques) {
  std::vector<NamedSeparator> separators;
  for (const SeparatorEntry& entry : kSeparators) {
    if (entry.role != role || !techniques.enabled(entry.technique)) continue;
    if (std::unique_ptr<Separator> separator = entry.make(problem))
      separators.push_back({entry.technique, std::move(separator)});
  }
  return separators;
}

}  // namespace loxia
