#pragma once

#include <functional>
#include <memory>
#include <stdexcept>

#include "convert.hpp"

namespace loxia::python {

/// Lends C++ callbacks to Python for the length of one call. Python can keep them longer, and then
/// gets an error instead of a dangling reference.
class Loan {
 public:
  Loan() = default;
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan() { *open_ = false; }

  template <class... Arguments, class Function>
  nb::object lend(Function function) const {
    return nb::cpp_function([open = open_, function](Arguments... arguments) {
      if (!*open) throw std::runtime_error("this callback belongs to a solve that has ended");
      return function(arguments...);
    });
  }

  /// A back end's `stop`, which may be unset.
  nb::object lend_stop(const std::function<bool()>& stop) const {
    return lend([&stop] { return stop && stop(); });
  }

 private:
  std::shared_ptr<bool> open_ = std::make_shared<bool>(true);
};

}  // namespace loxia::python
