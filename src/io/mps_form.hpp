#pragma once

#include "loxia/model.hpp"

namespace loxia::io {

/// Whether cones go into QCMATRIX sections, which most solvers read, rather than CSECTION.
bool has_only_quadratic_cones(const Model& model);

/// The RANGES value that gives back both limits of a row exactly, or 0 if there is none: positive
/// if it is added to the lower limit, negative if to the upper.
double exact_range(const Row& row);

/// An equivalent model that MPS holds as it is. Each cone member is a variable of its own, the
/// heads of quadratic cones have bounds that fix their signs, and each row with two limits has an
/// `exact_range`. New variables and rows come last. Throws `InputError` if there is no such model.
Model mps_form(const Model& model);

}  // namespace loxia::io
