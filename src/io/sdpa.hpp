#pragma once

#include "io/text_file.hpp"
#include "loxia/model.hpp"

namespace loxia::io {

/// Sparse SDPA, with the *INTEGER section: min c'x with sum x_j F_j - F_0 positive semidefinite.
Model parse_sdpa(const TextFile& file, const FileHooks& hooks);

}  // namespace loxia::io
