#pragma once

#include <optional>

#include "io/line_reader.hpp"
#include "io/mps_content.hpp"

// The types of bound in an MPS file.
namespace loxia::io {

enum class MpsBound { Up, Lo, Fx, Li, Ui, Sc, Si, Fr, Mi, Pl, Bv };

/// The type in the reader's first field. Fails if there is no such type.
MpsBound mps_bound_type(const LineReader& reader);

constexpr bool needs_value(MpsBound type) { return type < MpsBound::Sc; }

/// Fails if the column has a bound of this type already. Of two values for one limit the later
/// counts, but a type that states no value never undoes one.
void apply_mps_bound(MpsBound type, std::optional<double> value, MpsColumn& column,
                     const LineReader& reader);

}  // namespace loxia::io
