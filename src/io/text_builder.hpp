#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <iterator>
#include <string>
#include <utility>

namespace loxia::io {

/// Lines of text, counted. With "{}", a double is written in the fewest digits that read back as
/// it.
class TextBuilder {
 public:
  template <class... Values>
  void line(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
    text_ += '\n';
    ++lines_;
  }
  void append(const TextBuilder& other) {
    text_ += other.text_;
    lines_ += other.lines_;
  }

  std::int64_t lines() const { return lines_; }
  std::string take() { return std::move(text_); }

 private:
  std::string text_;
  std::int64_t lines_ = 0;
};

}  // namespace loxia::io
