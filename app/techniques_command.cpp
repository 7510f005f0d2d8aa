#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <ostream>

#include "arguments.hpp"
#include "frontends.hpp"
#include "help.hpp"
#include "loxia/error.hpp"

namespace loxia::cli {
namespace {

constexpr TechniqueGroup kGroups[] = {TechniqueGroup::Presolve, TechniqueGroup::Separators,
                                      TechniqueGroup::Heuristics, TechniqueGroup::Search,
                                      TechniqueGroup::Retired};

constexpr std::string_view kTechniquesHeader = R"(# Techniques

<!-- Generated from the registry by `loxia techniques --markdown > docs/reference/techniques.md`. -->

A technique is a part of the solver that can be switched off without making an answer wrong. Give the
names to the option `disable`, as in `--disable probing,gomory`; `--stats` shows what each one did.
`disjunctions` names both a reduction and a separator. The pages on [presolve](../internals/presolve.md),
[cuts](../internals/cuts.md) and [the search](../internals/algorithm.md) explain them.
)";

// Each group has a heading, and then one entry for each of its techniques.
std::string listing(std::string (*heading)(std::string_view),
                    std::string (*entry)(std::string_view, std::string_view)) {
  std::string text;
  for (const TechniqueGroup group : kGroups) {
    text += heading(to_string(group));
    for (const TechniqueInfo& technique : kTechniques) {
      if (technique.group == group) text += entry(technique.name, technique.summary);
    }
  }
  return text;
}

std::string techniques_text() {
  return listing([](std::string_view group) { return fmt::format("\n{}:\n", group); }, help_entry)
      .substr(1);
}

std::string techniques_page() {
  return std::string(kTechniquesHeader) +
         listing(
             [](std::string_view group) {
               return fmt::format("\n## Group `{}`\n\n| Name | What it does |\n|---|---|\n", group);
             },
             [](std::string_view name, std::string_view summary) {
               return fmt::format("| `{}` | {} |\n", name, summary);
             });
}

std::string techniques_json() {
  nlohmann::ordered_json list = nlohmann::ordered_json::array();
  for (const TechniqueInfo& technique : kTechniques) {
    list.push_back({{"name", technique.name},
                    {"group", to_string(technique.group)},
                    {"summary", technique.summary}});
  }
  return list.dump(2) + '\n';
}

}  // namespace

int run_techniques(const Arguments& arguments, const Console& console) {
  const bool is_json = arguments.has("json");
  const bool is_markdown = arguments.has("markdown");
  if (is_json && is_markdown) throw InputError("give one of --json and --markdown, not both");
  console.out << (is_json       ? techniques_json()
                  : is_markdown ? techniques_page()
                                : techniques_text());
  return kExitSuccess;
}

}  // namespace loxia::cli
