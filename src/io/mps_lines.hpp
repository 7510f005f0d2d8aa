#pragma once

#include <string_view>

#include "io/line_reader.hpp"

// The section keywords of MPS, and the columns of its fixed form.
namespace loxia::io {

enum class MpsSection {
  Name,
  Sense,
  ObjectiveName,
  Rows,
  Columns,
  Rhs,
  Ranges,
  Bounds,
  Quadratic,
  Cone,
  End,
  Unsupported,
};

struct MpsKeyword {
  std::string_view name;
  MpsSection section;
  std::size_t most_fields;       ///< With more, a line that starts with the word is data.
  std::string_view unsupported;  ///< What the section holds, if we do not solve it.
};

/// The keyword that the reader's line could be a header for, or null.
const MpsKeyword* find_mps_keyword(const LineReader& reader);

/// Splits a data line by column positions, so that names may hold spaces. Blank fields are left
/// out. Fails if text lies between the fields.
void split_fixed_mps_line(LineReader& reader);

}  // namespace loxia::io
