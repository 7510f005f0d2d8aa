#pragma once

#include <cstdint>
#include <map>

#include "loxia/model.hpp"

namespace loxia::cli {

/// The smallest and largest of some finite, nonzero magnitudes.
struct MagnitudeRange {
  double smallest = kInfinity;
  double largest = 0;

  void add(double value);
  bool empty() const { return largest == 0; }
};

struct ConeCount {
  int count = 0;
  int largest = 0;  ///< In members, or the order of a PSD cone.
};

struct ModelInfo {
  explicit ModelInfo(const Model& model);

  Sense sense;
  std::size_t variables;
  std::size_t rows;
  std::size_t quadratic_terms;
  int integers = 0;  ///< Binaries included.
  int binaries = 0;
  int equations = 0;
  std::int64_t nonzeros = 0;  ///< In rows and cones.
  std::map<ConeKind, ConeCount> cones;
  MagnitudeRange coefficients;
  MagnitudeRange costs;
  MagnitudeRange bounds;
  MagnitudeRange constants;  ///< Limits of rows and constants of cone members.
};

}  // namespace loxia::cli
