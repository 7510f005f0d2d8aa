#include "tree/structure/handler.hpp"

#include <algorithm>

#include "context/gap.hpp"

namespace loxia {
namespace {

struct HandlerEntry {
  Technique technique;
  std::unique_ptr<StructureHandler> (*detect)(const Problem&);
};

constexpr HandlerEntry kHandlers[] = {
#define LOXIA_STRUCTURE(group, id, name, detect, summary) {Technique::id, detect},
#include "support/registry.inc"
};

}  // namespace

Findings exploit_structure(const Problem& problem, const StructureContext& context) {
  const GapRule gap(context.environment.options);
  Findings all;
  for (const auto& [technique, detect] : kHandlers) {
    if (gap.closed(context.incumbent.value(), all.bound)) break;
    if (!context.environment.techniques.enabled(technique)) continue;
    const Problem& current = all.tighter ? *all.tighter : problem;
    const std::unique_ptr<StructureHandler> handler = detect(current);
    if (!handler) continue;
    Findings found = handler->exploit(current, context);
    all.bound = std::max(all.bound, found.bound);
    if (found.tighter) all.tighter = std::move(found.tighter);
  }
  return all;
}

}  // namespace loxia
