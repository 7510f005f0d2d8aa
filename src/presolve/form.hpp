#pragma once

#include <vector>

#include "linalg/sparse_rows.hpp"

namespace loxia::reduction {

/// An affine function of the columns, with its entries sorted by column.
struct Form {
  std::vector<Entry> entries;
  double constant = 0;
  /// How far round-off in deriving it may have moved its value.
  double noise = 0;

  int size() const { return static_cast<int>(entries.size()); }
  bool is_constant() const { return entries.empty(); }
  bool operator==(const Form&) const = default;
};

inline Form column_form(int column, double scale = 1) { return {{{column, scale}}, 0}; }
inline Form constant_form(double value) { return {{}, value}; }

Form operator*(double scale, Form form);
Form operator+(const Form& a, const Form& b);
inline Form operator-(const Form& a, const Form& b) { return a + -1 * b; }

/// The entries, and the constant as one more: forms are multiples of each other if these are.
std::vector<Entry> homogenized(Form form);

/// Whether a difference between two numbers of this size is round-off: it is in their last digits,
/// or else both negligible and beyond the twelve digits that many files hold.
bool is_cancelled(double difference, double size);

/// a + b, or zero if the sum has cancelled.
double add_coefficients(double a, double b);

/// a + b, or zero if the sum is both negligible and within the last digits of its terms.
double add_constants(double a, double b);

/// The error that `add_constants(a, b)` may inherit from round-off in a and b, beyond the last
/// digits of its result. It belongs in the `noise` of the form or line.
double sum_noise(double a, double b);

}  // namespace loxia::reduction
