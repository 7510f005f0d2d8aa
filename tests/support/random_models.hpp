#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "loxia/model.hpp"
#include "support/random.hpp"

namespace loxia::test {

inline constexpr ConeKind kAllCones[] = {ConeKind::SecondOrder, ConeKind::RotatedSecondOrder,
                                         ConeKind::Exponential, ConeKind::DualExponential,
                                         ConeKind::Power,       ConeKind::DualPower,
                                         ConeKind::Psd};

/// A small model over these kinds of cone, with few enough integer points to enumerate. Most are
/// feasible and bounded; some are infeasible, some unbounded, and some have cones that an integer
/// switches off.
Model random_model(std::uint64_t seed, std::span<const ConeKind> kinds = kAllCones);

/// A model of 8 to 10 binaries with the structure that the tree exploits: norms of binaries, convex
/// terms of one integer, on/off terms, cardinality limits and whole-numbered objectives.
Model binary_model(std::uint64_t seed);

}  // namespace loxia::test
