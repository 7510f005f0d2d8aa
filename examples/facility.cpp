// Opens two of four depots and places a hub, so that the depots' costs plus their distances to the
// hub are least.

#include <array>
#include <cstdio>
#include <loxia/loxia.hpp>

namespace {

struct Depot {
  double east = 0;
  double north = 0;
  double cost = 0;
};

constexpr std::array<Depot, 4> kDepots{{{0, 0, 3}, {8, 1, 1}, {5, 5, 2}, {1, 7, 1.5}}};
constexpr double kLongestDistance = 15;

}  // namespace

int main() {
  loxia::Model model;
  const int east = model.add_variable({.lower = 0, .upper = 10});
  const int north = model.add_variable({.lower = 0, .upper = 10});
  loxia::Row two_are_open{.lower = 2, .upper = 2};
  for (const Depot& depot : kDepots) {
    const int open = model.add_variable({0, 1, depot.cost, /*integer=*/true});
    const int distance = model.add_variable({.lower = 0, .cost = 1});
    two_are_open.terms.push_back({open, 1});
    // distance + kLongestDistance (1 - open) >= |hub - depot|
    model.add_cone({loxia::ConeKind::SecondOrder,
                    {{{{distance, 1}, {open, -kLongestDistance}}, kLongestDistance},
                     {{{east, 1}}, -depot.east},
                     {{{north, 1}}, -depot.north}}});
  }
  model.add_row(two_are_open);

  const loxia::Result result = loxia::solve(model, {.time_limit = 10});
  if (result.status != loxia::Status::Optimal || !result.objective) return 1;
  std::printf("cost %.4f, hub at (%.2f, %.2f)\n", *result.objective, result.x[east],
              result.x[north]);
}
