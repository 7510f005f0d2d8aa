#pragma once

#include <bit>
#include <cstdint>

#include "loxia/model.hpp"
#include "model/problem.hpp"
#include "support/random.hpp"

namespace loxia {

/// A hash of a sequence of numbers. Checkpoints store such hashes, so it must never change.
class Fingerprint {
 public:
  void add(double value) {
    hash_ = Random::mix(hash_ + 1 + std::bit_cast<std::uint64_t>(value + 0.0));
  }
  std::uint64_t value() const { return hash_; }

 private:
  std::uint64_t hash_ = 0;
};

/// Of everything but the names.
Fingerprint fingerprint(const Model& model);
Fingerprint fingerprint(const Problem& problem);

}  // namespace loxia
