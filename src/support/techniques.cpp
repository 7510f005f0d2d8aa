#include "support/techniques.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cassert>

#include "loxia/error.hpp"

namespace loxia {
namespace {

// A released name stays here even when its technique goes, so that no command line breaks.
// "disjunctions" names a separator as well as a reduction.
// clang-format off
constexpr std::string_view kTechniques[] = {
    // Presolve
    "singleton-rows",
    "fixed-columns",
    "row-activity",
    "doubletons",
    "cone-faces",
    "cone-rays",
    "constant-members",
    "polyhedral-cones",
    "dual-fixing",
    "parallel-rows",
    "repeated-definitions",
    "substitution",
    "psd-blocks",
    "psd-arrows",
    "psd-submatrices",
    "psd-rank-one",
    "rank-one-rounding",
    "psd-columns",
    "cone-forms",
    "binary-squares",
    "gcd",
    "bound-tightening",
    "disjunctions",
    "perspective",
    "exclusive-cones",
    "separable-squares",
    "sparse-norms",
    "repeated-norms",
    "dominated-rows",
    "parallel-columns",
    "ordered-choices",
    "coefficient-tightening",
    "dual-bounds",
    "probing",
    "tight-rows",
    "clique-merging",
    "diagonal-extraction",
    "triangular-norms",
    "integer-equations",
    "scaling",

    // Separators
    "secants",
    "polymatroid",
    "implied-bounds",
    "cliques",
    "mir",
    "knapsack-covers",
    "flow-covers",
    "gomory",
    "partition-cuts",

    // Heuristics
    "partitioning",
    "rounding",
    "diving",
    "conic-diving",
    "feasibility-pump",
    "reweighting",
    "exchange",
    "rens",
    "rins",

    // Search
    "propagation",
    "conflicts",
    "objective-steps",
    "restarts",
    "strong-branching",
    "reduced-cost-fixing",
    "sifting",
    "support-search",
};
// clang-format on

bool is_technique(std::string_view name) {
  return std::find(std::begin(kTechniques), std::end(kTechniques), name) != std::end(kTechniques);
}

}  // namespace

Techniques::Techniques(std::string_view disabled) {
  while (!disabled.empty()) {
    const std::string_view name = disabled.substr(0, disabled.find(','));
    disabled.remove_prefix(std::min(disabled.size(), name.size() + 1));
    if (!is_technique(name)) {
      throw InputError(fmt::format("option disable: unknown technique '{}'; the techniques are {}",
                                   name, fmt::join(all(), ", ")));
    }
    disabled_.emplace_back(name);
  }
}

bool Techniques::enabled(std::string_view name) const {
  assert(is_technique(name));
  return std::find(disabled_.begin(), disabled_.end(), name) == disabled_.end();
}

std::span<const std::string_view> Techniques::all() { return kTechniques; }

}  // namespace loxia
