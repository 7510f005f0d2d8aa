#include "io/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "loxia/model.hpp"

namespace loxia::io {
namespace {

constexpr double kSaturation = 1e18;

// Whether a well-formed number outside a double's range is too large rather than too small.
bool overflows(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  const std::string_view digits = text.substr(0, mark);
  const auto point = static_cast<double>(std::min(digits.find('.'), digits.size()));
  const auto leading = static_cast<double>(digits.find_first_of("123456789"));
  const double exponent = mark < text.size() ? parse_real(text.substr(mark + 1)).value_or(0) : 0;
  return point - leading + exponent > 0;
}

}  // namespace

std::optional<double> parse_real(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const char* const last = text.data() + text.size();
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  if (end != last) {
    if (*end != 'D' && *end != 'd') return std::nullopt;
    std::string respelled(text);
    respelled[end - text.data()] = 'e';
    return parse_real(respelled);
  }
  if (error == std::errc()) return value;
  return std::copysign(overflows(text) ? kInfinity : 0.0, text.starts_with('-') ? -1.0 : 1.0);
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  const char* const last = text.data() + text.size();
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error == std::errc() && end == last) return value;
  const std::optional<double> real = parse_real(text);
  if (!real || !std::isfinite(*real) || *real != std::floor(*real)) return std::nullopt;
  return static_cast<std::int64_t>(std::clamp(*real, -kSaturation, kSaturation));
}

}  // namespace loxia::io
