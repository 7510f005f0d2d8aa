#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "io/text_file.hpp"
#include "loxia/model.hpp"

namespace loxia::io {

/// A bound or right-hand side this large is infinite.
inline constexpr double kMpsInfinity = 1e20;

/// The cone types of CSECTION.
inline constexpr std::pair<std::string_view, ConeKind> kMpsCones[] = {
    {"QUAD", ConeKind::SecondOrder}, {"RQUAD", ConeKind::RotatedSecondOrder},
    {"PEXP", ConeKind::Exponential}, {"DEXP", ConeKind::DualExponential},
    {"PPOW", ConeKind::Power},       {"DPOW", ConeKind::DualPower}};

/// Reads free MPS, or else fixed MPS.
Model parse_mps(const TextFile& file, const FileHooks& hooks);

/// Throws `InputError` for what MPS cannot hold.
std::string mps_text(const Model& model, const FileHooks& hooks);

}  // namespace loxia::io
