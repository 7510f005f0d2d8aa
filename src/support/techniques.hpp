#pragma once

#include <bitset>
#include <span>
#include <string_view>

namespace loxia {

/// All that `disable` can switch off; support/registry.inc lists them.
enum class Technique {
#define LOXIA_TECHNIQUE(group, id, name, summary) id,
#include "support/registry.inc"
};

enum class TechniqueGroup { Presolve, Separators, Heuristics, Search, Retired };

struct TechniqueInfo {
  Technique id;
  /// Two techniques may share one, and are then switched off together.
  std::string_view name;
  TechniqueGroup group;
  std::string_view summary;
};

inline constexpr TechniqueInfo kTechniques[] = {
#define LOXIA_TECHNIQUE(group, id, name, summary) \
  {Technique::id, name, TechniqueGroup::group, summary},
#include "support/registry.inc"
};

constexpr std::string_view name_of(Technique technique) {
  return kTechniques[static_cast<int>(technique)].name;
}
std::string_view to_string(TechniqueGroup group);

/// Which techniques may run, from the `disable` option.
class Techniques {
 public:
  Techniques() = default;
  /// Throws `InputError` if the comma-separated list holds an unknown name.
  explicit Techniques(std::string_view disabled);

  bool enabled(Technique technique) const { return !disabled_[static_cast<int>(technique)]; }

 private:
  std::bitset<std::size(kTechniques)> disabled_;
};

}  // namespace loxia
