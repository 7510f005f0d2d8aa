#pragma once

#include <optional>
#include <span>
#include <vector>

#include "context/environment.hpp"
#include "units/clean_form.hpp"
#include "units/units.hpp"

namespace loxia {

/// The units to solve a model in, and others to try if a solve in those proves nothing.
///
/// The first come from the data. If those lie far from one, solves of the relaxation then correct
/// them, until its solution is near one.
class UnitChoice {
 public:
  UnitChoice(const CleanForm& clean, const Environment& environment);

  const Units& current() const { return tried_.back(); }
  /// Moves on to units that have not been tried; false if there are none. `best` is the best point
  /// known, in the model's units, and may be empty.
  bool advance(std::span<const double> best);
  /// The user's own units for variables, rows and cones, about the first origin.
  Units as_given() const;
  /// The units that fit the magnitudes of x, a point in the model's units.
  Units at_point(std::span<const double> x) const;
  bool is_as_given() const { return !current().scales_rows; }

 private:
  /// The problem about an origin, and what its data say.
  struct Frame {
    std::vector<double> origin;
    Problem problem;
    std::vector<Interval> bounds;
    Magnitudes magnitudes;
  };

  Frame frame_at(std::vector<double> origin) const;
  void fit(Frame& frame, const Magnitudes& known) const;
  Units probed(Frame frame);
  Units measured_at(std::span<const double> best, std::vector<double> origin,
                    bool is_close_up) const;
  std::optional<Units> fallback(int kind, std::span<const double> best);

  const CleanForm& clean_;
  const Environment& environment_;
  std::vector<Units> tried_;
  bool has_probed_ = false;
  int next_fallback_ = 0;
  std::vector<double> last_solution_;  ///< Of a relaxation, in the model's units.
};

}  // namespace loxia
