#pragma once

#include <stdexcept>

namespace loxia {

/// Bad input: a malformed file, model or option. The message names the item and the cause.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace loxia
