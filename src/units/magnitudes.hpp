#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// How large the values of a problem are likely to be, each as a logarithm to the base two.
struct Magnitudes {
  static constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

  std::vector<double> columns;
  /// For each cone, the exponents of its scalings; see `Cone::member_scale`.
  std::vector<std::vector<double>> cones;
  double objective = 0;  ///< Of its largest term if `is_objective_known`, else of a typical one.
  bool is_objective_known = false;

  /// The size, not its logarithm, of one member of the cone with this index.
  double member_size(const Cone& cone, std::size_t index, int member) const;

  /// Magnitudes in the shape of this problem, all `kUnknown`.
  static Magnitudes unknown(const Problem& problem);
};

/// Guesses the magnitudes from the data: the terms of a row are mostly of one size, as are those of
/// a cone after its own scalings, and constants and bounds say what size that is. Rescaling a
/// column rescales its guess alike, so the units in which the model was written hardly affect the
/// problem that is solved.
///
/// `bounds` hold for every feasible point. The entries of `known` that are not `kUnknown` stay.
Magnitudes estimate_magnitudes(const Problem& problem, std::span<const Interval> bounds,
                               const Magnitudes& known);

/// The weight, from 0 to 1, of an entry of a row or member that may be round-off. Members are
/// numbered after rows, and a constant has a negative index.
using Trust = std::function<double(int line, Entry entry)>;

/// The same guess, for telling round-off from data. Each entry counts by its `trust`, so that a
/// doubtful one cannot justify itself. The bounds, which may be loose, count little.
Magnitudes estimate_magnitudes_in_doubt(const Problem& problem, std::span<const Interval> bounds,
                                        const Trust& trust);

}  // namespace loxia
