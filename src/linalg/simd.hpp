#pragma once

#include <cstdlib>  // Defines __GLIBC__.

// A function marked LOXIA_VECTORIZED is compiled twice, for the baseline and for AVX2 with FMA, and
// the loader picks one. That needs indirect functions, which the thread sanitizer cannot run.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 && \
    !defined(__SANITIZE_THREAD__)
#define LOXIA_VECTORIZED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define LOXIA_VECTORIZED
#endif

namespace loxia {

inline constexpr int kPackSize = 4;

/// Four doubles at any address.
typedef double Pack __attribute__((vector_size(32), aligned(8), may_alias));

[[gnu::always_inline]] inline Pack& pack_at(double* p) { return *reinterpret_cast<Pack*>(p); }
[[gnu::always_inline]] inline const Pack& pack_at(const double* p) {
  return *reinterpret_cast<const Pack*>(p);
}
[[gnu::always_inline]] inline double pack_sum(const Pack& p) {
  return (p[0] + p[2]) + (p[1] + p[3]);
}

/// The next multiple of the pack size.
constexpr int padded(int size) { return (size + kPackSize - 1) / kPackSize * kPackSize; }

}  // namespace loxia
