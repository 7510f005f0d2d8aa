// Uses the installed library across its boundary: a solve, a back end, HiGHS and an exception.
#include <iostream>
#include <loxia/conic_solver.hpp>
#include <loxia/loxia.hpp>
#include <loxia/mip_solver.hpp>

int main() {
  // Minimize x + y over the integers with [[x, 3], [3, y + 1]] PSD.
  loxia::Model model;
  const int x = model.add_variable({.cost = 1, .integer = true});
  const int y = model.add_variable({.cost = 1, .integer = true});
  model.add_cone({loxia::ConeKind::Psd, {{{{x, 1}}}, {{}, 3}, {{{y, 1}}, 1}}});

  loxia::Options options;
  options.method = "oa-tree";
  options.lp_solver = "highs";
  options.presolve = false;
  loxia::Hooks hooks;
  hooks.conic_solver = loxia::builtin_conic_solver();
  const loxia::Result result = loxia::solve(model, options, hooks);
  std::cout << to_string(result.status) << ": " << result.objective.value_or(-1) << '\n';

  try {
    model.set_cost(2, 1);
  } catch (const loxia::InputError& error) {
    std::cout << "caught: " << error.what() << '\n';
  }
}
