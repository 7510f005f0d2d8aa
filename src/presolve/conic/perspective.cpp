#include "presolve/conic/switches.hpp"
#include "presolve/reductions.hpp"

// If a literal u switches y in K off, the perspective y - u apex in K holds at both values of u. It
// implies the cone, because u apex is in K, and is tighter where u is fractional.
namespace loxia::reduction {
namespace {

// A cone without constants is its own perspective at the origin.
bool has_constant(const Workspace& workspace, const ConeBlock& block) {
  for (int k = 0; k < block.size(); ++k) {
    if (workspace.line(block.first + k).constant != 0) return true;
  }
  return false;
}

bool is_usable_apex(std::span<const double> apex) {
  const auto is_moderate = [](double value) {
    return value == 0 || (std::abs(value) > kNegligible && std::abs(value) < kLargestDerivedBound);
  };
  return std::ranges::all_of(apex, is_moderate) && std::ranges::count(apex, 0) < std::ssize(apex);
}

}  // namespace

int take_perspectives(Workspace& workspace, const Stop& stop) {
  std::vector<int> cones = workspace.cones();
  std::erase_if(cones, [&](int c) { return !has_constant(workspace, workspace.block(c)); });
  int taken = 0;
  for (const Switch& found : find_switches(workspace, cones, stop)) {
    if (!is_usable_apex(found.apex)) continue;
    const int first = workspace.block(found.cone).first;
    for (int k = 0; k < found.apex.size(); ++k) {
      workspace.add_to_line(first + k, -found.apex[k] * indicator(found.off));
    }
    ++taken;
  }
  return taken;
}

}  // namespace loxia::reduction
