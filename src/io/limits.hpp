#pragma once

#include <cstdint>

// What a file may ask of us. docs/reference/formats.md states each figure.
namespace loxia::io {

/// The text of a file, after decompression. It keeps line numbers and entry counts within an int.
inline constexpr std::int64_t kMaxTextBytes = 2'000'000'000;

/// Gzip data may expand to the allowance plus this many times its own size. Models reach about 10.
inline constexpr std::int64_t kMaxExpansion = 200;
inline constexpr std::int64_t kExpansionAllowance = 64'000'000;

/// Variables, rows and cone members together. A file may declare the allowance plus one per byte of
/// its text, so that a header alone cannot claim much memory.
inline constexpr std::int64_t kMaxScalars = 100'000'000;
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
inline constexpr std::int64_t kScalarAllowance = 5'000;  // Large models would take all the time.
#else
inline constexpr std::int64_t kScalarAllowance = 4'100'000;
#endif

inline constexpr int kMaxPsdOrder = 2000;

/// Also bounds the memory for the fields of one line.
inline constexpr std::int64_t kMaxFieldsPerLine = 10'000'000;

}  // namespace loxia::io
