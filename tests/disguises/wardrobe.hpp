#pragma once

#include <string>

#include "support/disguise.hpp"

namespace loxia::test {

/// A disguise with its sizes drawn.
struct Outfit {
  std::string name;  ///< Its kinds, joined by "+".
  Disguise disguise;
  bool infinite_bounds = false;  ///< It is meant for the model without its loose bounds.
};

/// How many kinds of disguise there are.
int kinds_of_disguise();

/// The kind with this index alone or, past the last, a random mixture.
Outfit draw_outfit(int index, Random& random);

}  // namespace loxia::test
