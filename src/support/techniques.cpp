#include "support/techniques.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "loxia/error.hpp"

namespace loxia {
namespace {

[[noreturn]] void refuse_technique(std::string_view name) {
  std::vector<std::string_view> names;
  for (const TechniqueInfo& technique : kTechniques) {
    if (std::ranges::count(names, technique.name) == 0) names.push_back(technique.name);
  }
  throw InputError(fmt::format("option disable: unknown technique '{}'; the techniques are {}",
                               name, fmt::join(names, ", ")));
}

}  // namespace

std::string_view to_string(TechniqueGroup group) {
  switch (group) {
    case TechniqueGroup::Presolve:
      return "presolve";
    case TechniqueGroup::Separators:
      return "separators";
    case TechniqueGroup::Heuristics:
      return "heuristics";
    case TechniqueGroup::Search:
      return "search";
    case TechniqueGroup::Retired:
      break;
  }
  return "retired";
}

Techniques::Techniques(std::string_view disabled) {
  while (!disabled.empty()) {
    const std::string_view name = disabled.substr(0, disabled.find(','));
    disabled.remove_prefix(std::min(disabled.size(), name.size() + 1));
    if (std::ranges::count(kTechniques, name, &TechniqueInfo::name) == 0) refuse_technique(name);
    for (const TechniqueInfo& technique : kTechniques) {
      if (technique.name == name) disabled_.set(static_cast<int>(technique.id));
    }
  }
}

}  // namespace loxia
