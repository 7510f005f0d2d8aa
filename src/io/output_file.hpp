#pragma once

#include <string>
#include <string_view>

namespace loxia::io {

/// Throws `InputError` if `write_file` would fail on `path`, and leaves no trace.
void require_writable(const std::string& path);

/// Writes the file whole or not at all, gzipped if `path` ends in .gz. A symbolic link is followed,
/// and a device or pipe is written in place. Throws `std::system_error` on failure.
void write_file(const std::string& path, std::string_view text);

/// Whether the paths lead to one regular file, existing or not.
bool same_file(const std::string& first, const std::string& second);

/// The upper-case extension before any .gz, such as "MPS".
std::string format_extension(std::string_view path);

}  // namespace loxia::io
