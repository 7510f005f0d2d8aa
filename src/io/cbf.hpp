#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "io/text_file.hpp"
#include "loxia/model.hpp"

// The Conic Benchmark Format.
namespace loxia::io {

/// The nonlinear cones of VAR and CON. A power cone's name follows "@k:".
inline constexpr std::pair<std::string_view, ConeKind> kCbfCones[] = {
    {"Q", ConeKind::SecondOrder},   {"QR", ConeKind::RotatedSecondOrder},
    {"EXP", ConeKind::Exponential}, {"EXP*", ConeKind::DualExponential},
    {"POW", ConeKind::Power},       {"POW*", ConeKind::DualPower},
    {"SVECPSD", ConeKind::Psd}};

Model parse_cbf(const TextFile& file, const FileHooks& hooks);

/// Throws `InputError` for a nonconvex objective.
std::string cbf_text(const Model& model, const FileHooks& hooks);

}  // namespace loxia::io
