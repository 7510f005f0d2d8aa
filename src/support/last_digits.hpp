#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

// What floating point loses, for code that must round its conclusions outwards.

namespace loxia {

/// The relative error that a short computation leaves.
inline constexpr double kLastDigits = 2e-15;

/// A coefficient under this share of the others in its row or column may be all round-off.
inline constexpr double kRoundOffShare = 1e-14;

/// Whether a number leaves its last twelve bits unused, as whole numbers up to 2e12 and their
/// multiples by powers of two do. It is taken to be what was meant, where 0.1 or 1/3 is not.
inline bool is_exact(double value) { return (std::bit_cast<std::uint64_t>(value) & 0xFFFU) == 0; }

/// x rounded to its leading bits.
inline double leading_part(double x, int bits) {
  if (!std::isnormal(x)) return 0;
  const int exponent = std::ilogb(x) - bits;
  return std::ldexp(std::round(std::ldexp(x, -exponent)), exponent);
}

/// How far a number may be from what was meant.
inline double round_off(double value) {
  return is_exact(value) ? 0 : kLastDigits * std::abs(value);
}

/// How far the computed a * b may be from the product of what was meant.
inline double product_round_off(double a, double b) {
  return is_exact(a) && is_exact(b) && is_exact(a * b) ? 0 : kLastDigits * std::abs(a * b);
}

/// A finite sum, without loss: a + b = value + lost.
struct SplitSum {
  double value = 0;
  double lost = 0;
};

inline SplitSum split_sum(double a, double b) {
  const double value = a + b;
  const double absorbed = value - a;
  return {value, (a - (value - absorbed)) + (b - absorbed)};
}

}  // namespace loxia
