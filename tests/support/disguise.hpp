#pragma once

#include <span>
#include <vector>

#include "loxia/model.hpp"
#include "support/random.hpp"

namespace loxia::test {

/// Each item gets a factor of its own: `centre`, times up to `spread` either way.
struct Units {
  double centre = 1;
  double spread = 1;
};

/// Ways to write the same problem differently. Only `negate` and `objective_unit` change the
/// optimal value, by their factor.
struct Disguise {
  bool permute = false;
  bool repeat_rows = false;
  bool negate = false;
  double rescale = 1;  ///< Rows, cones and continuous columns, by up to this either way.

  Units column_units;  ///< Continuous columns only.
  Units row_units;
  Units cone_units;
  double cone_symmetries = 1;  ///< Members of one cone against each other, by up to this.
  double objective_unit = 1;
  double origins = 0;  ///< How far a column may be shifted, if its data allow.

  bool round_off_entries = false;
  bool round_off_rows = false;
  bool repeat_equations = false;
  bool dependent_equations = false;

  bool rotated_as_norms = false;
  bool bounds_as_rows = false;
  bool named_members = false;
  bool symmetry_equations = false;

  /// Leaves out all that would round an entry of a constraint, for models whose answer may depend
  /// on the last bit. Factors are then powers of two.
  bool exact = false;
};

/// A model in disguise, and the way back.
struct Disguised {
  /// A clean variable is `unit` times the distance of `variable` from `origin`.
  struct Image {
    int variable = 0;
    double unit = 1;
    double origin = 0;
  };

  std::vector<double> clean_point(std::span<const double> x) const;
  double clean_value(double objective) const { return objective / objective_factor; }

  Model model;
  std::vector<Image> images;  ///< One for each clean variable.
  double objective_factor = 1;
};

Disguised apply_disguise(const Model& model, const Disguise& disguise, Random& random);

inline Model disguised(const Model& model, const Disguise& disguise, Random& random) {
  return apply_disguise(model, disguise, random).model;
}

}  // namespace loxia::test
