#pragma once

#include <vector>

#include "linalg/sparse_rows.hpp"

namespace loxia::reduction {

/// An affine function of the columns, with its entries sorted by column.
struct Form {
  std::vector<Entry> entries;
  double constant = 0;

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

/// a + b, or zero if the sum has cancelled.
double add_coefficients(double a, double b);
/// a + b, or zero if the sum is within the last digits of its terms. Stricter than for
/// coefficients, as a constant must be right to an absolute tolerance.
double add_constants(double a, double b);

}  // namespace loxia::reduction
