#pragma once

#include <string>

#include "io/text_file.hpp"
#include "loxia/model.hpp"

namespace loxia::io {

/// Parses a model in the format that its content shows, or else the extension of its name.
Model parse_model(const TextFile& file, const FileHooks& hooks);

/// Throws `InputError` unless `path` is writable and its extension is that of a format we write.
void require_model_output(const std::string& path);

}  // namespace loxia::io
