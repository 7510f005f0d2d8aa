#pragma once

namespace loxia {

/// A binary column x, or its complement 1 - x.
struct Literal {
  int code = 0;  ///< Numbers the literals of n columns from 0 to 2 n - 1.

  static Literal of(int column, bool positive) { return {2 * column + (positive ? 1 : 0)}; }
  int column() const { return code / 2; }
  bool positive() const { return code % 2 == 1; }
  /// The value of the column at which it holds.
  int value() const { return code % 2; }
  Literal complement() const { return {code ^ 1}; }
  /// Its value when the column has this one.
  double at(double column_value) const { return positive() ? column_value : 1 - column_value; }
};

}  // namespace loxia
