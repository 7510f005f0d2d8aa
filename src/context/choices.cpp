#include "context/choices.hpp"

#include <algorithm>
#include <cassert>
#include <span>

namespace loxia {
namespace {

// In the order of the enums.
constexpr std::string_view kMethodNames[] = {"auto", "oa-tree", "conic-tree", "iterative",
                                             "mip-driven"};
constexpr std::string_view kLpNames[] = {"loxia", "highs"};
constexpr std::string_view kMipNames[] = {"auto", "highs", "glpk", "loxia"};
constexpr std::string_view kOuterNames[] = {"milp", "misocp"};

template <class Choice>
Choice parse_choice(std::span<const std::string_view> names, std::string_view text) {
  const auto found = std::ranges::find(names, text);
  assert(found != names.end());
  return static_cast<Choice>(found - names.begin());
}

}  // namespace

Method method_of(const Options& options) {
  return parse_choice<Method>(kMethodNames, options.method);
}

LpChoice lp_choice(const Options& options) {
  return parse_choice<LpChoice>(kLpNames, options.lp_solver);
}

MipChoice mip_choice(const Options& options) {
  return parse_choice<MipChoice>(kMipNames, options.mip_solver);
}

OuterChoice outer_choice(const Options& options) {
  return parse_choice<OuterChoice>(kOuterNames, options.outer_model);
}

std::string_view to_string(Method method) { return kMethodNames[static_cast<int>(method)]; }

}  // namespace loxia
