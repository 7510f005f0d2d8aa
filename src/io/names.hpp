#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace loxia::io {

/// A name as one field of a line: printable, with underscores for spaces, and with one in front if
/// it starts with any of `comment_marks`.
std::string field_name(std::string_view name, std::string_view comment_marks);

/// Makes each name a `field_name` and all of them distinct. A name that needs no change keeps its
/// spelling unless it repeats an earlier one. Returns how many changed.
int make_field_names(std::vector<std::string>& names, std::string_view comment_marks);

}  // namespace loxia::io
