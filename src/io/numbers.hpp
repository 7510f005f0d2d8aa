#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

// Numbers as files spell them, whatever the locale.
namespace loxia::io {

/// Also takes a plus sign, a Fortran exponent (1D+3), inf and nan. A value too large for a double
/// is infinite and one too small is zero.
std::optional<double> parse_real(std::string_view text);

/// Also takes a whole number spelled as a real (3.0, 3e0). A huge value saturates.
std::optional<std::int64_t> parse_integer(std::string_view text);

}  // namespace loxia::io
