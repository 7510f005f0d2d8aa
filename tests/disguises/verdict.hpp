#pragma once

#include <string>

#include "disguises/subject.hpp"
#include "support/disguise.hpp"

namespace loxia::test {

struct Verdict {
  enum Kind { Right, Unknown, Wrong };
  Kind kind = Right;
  std::string reason;
};

/// Judges the result for a disguised model in the units of the clean one. It is wrong with a false
/// status, with a bound beyond the optimum, or with an optimal point whose integers are infeasible
/// or whose value is not the optimum. Values may be off by 1e-4 of the subject's size. A result
/// that claims nothing false and settles nothing is unknown.
Verdict judge(const Subject& subject, const Disguised& disguised, const Result& result);

}  // namespace loxia::test
