#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "loxia/model.hpp"

namespace loxia {

/// What a caller can plug into reading or writing a file; all of it is optional.
struct FileHooks {
  /// Receives each warning, such as a choice between dialects. Nothing is printed otherwise.
  std::function<void(std::string_view)> warning;
  /// Called every few milliseconds while reading. An exception from it abandons the file and
  /// reaches the caller.
  std::function<void()> poll;
};

/// Reads a CBF, MPS or sparse SDPA file, plain or gzipped; "-" is standard input. The content
/// decides the format. Throws `InputError` with the file, line and cause.
///
/// The variables are the file's scalar ones, then each PSD variable's lower triangle row by row.
Model read_model(const std::string& path, const FileHooks& hooks = {});

}  // namespace loxia
