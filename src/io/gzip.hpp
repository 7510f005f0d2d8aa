#pragma once

#include <string>
#include <string_view>

#include "loxia/io.hpp"

namespace loxia::io {

bool is_gzip(std::string_view bytes);

/// Throws `InputError`, naming `source`, for damaged data or an expansion past the limits.
std::string gunzip(std::string_view bytes, std::string_view source, const FileHooks& hooks);

std::string gzip(std::string_view text);

}  // namespace loxia::io
