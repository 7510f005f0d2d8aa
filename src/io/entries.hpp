#pragma once

#include <vector>

#include "io/line_reader.hpp"
#include "loxia/model.hpp"

namespace loxia::io {

/// The coefficients of affine rows, in whatever order a file lists them.
class Entries {
 public:
  /// The column of a row's constant.
  static constexpr int kConstant = -1;

  /// The entry is on the reader's current line.
  void add(int row, int column, double value, const LineReader& reader);

  /// Empties the list into `count` rows with sorted terms. Fails at an entry that repeats another.
  std::vector<Affine> take_rows(int count, const LineReader& reader);

 private:
  struct Entry {
    int row;
    int column;
    double value;
    int line;
  };

  [[noreturn]] void refuse_repeat(int row, int column, const LineReader& reader) const;

  std::vector<Entry> entries_;
};

}  // namespace loxia::io
