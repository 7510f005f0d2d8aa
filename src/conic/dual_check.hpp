#pragma once

#include <span>
#include <vector>

#include "conic/lines.hpp"

namespace loxia::conic {

/// Works out what multipliers prove, from the problem's own data and sharing nothing with the
/// solver. The multipliers of the lines must have feasible signs and lie in the dual cones.
///
/// Whatever they leave of the cost is charged at the columns' bounds. Where there is no bound to
/// charge, or only a distant one, a tiny residual is charged as if the column could move by its own
/// magnitude; a larger one proves nothing.
class DualCheck {
 public:
  DualCheck(const Problem& problem, const Lines& lines) : problem_(problem), lines_(lines) {}

  /// A lower bound on the objective over the box, or minus infinity. The reduced costs enter as the
  /// solver claims them and leave as they were charged. `x` gives the magnitudes.
  double bound(Box box, std::span<const double> x, Multipliers& multipliers);
  /// By how much a ray shows the box to be infeasible; it proves nothing unless this is positive.
  /// Sets the reduced costs.
  double margin(Box box, Multipliers& multipliers);

 private:
  /// A sum that knows how much round-off it can hold.
  struct Sum {
    double value = 0;
    double size = 0;
    void add(double term, double magnitude);
    double lowest() const;
  };

  Sum combine_lines(const Multipliers& multipliers);

  const Problem& problem_;
  const Lines& lines_;
  std::vector<double> left_;   ///< The cost less the combination of the lines.
  std::vector<double> sizes_;  ///< The magnitudes of its terms.
};

}  // namespace loxia::conic
