#pragma once

#include <cstddef>
#include <span>

// Dense vector and matrix products, dispatched at run time to the processor's vector instructions.
// Matrices are stored by columns, `stride` apart.
namespace loxia::dense {

double dot(const double* a, const double* b, int size);
inline double dot(std::span<const double> a, std::span<const double> b) {
  return dot(a.data(), b.data(), static_cast<int>(a.size()));
}

/// y += scale * x.
void add_scaled(const double* x, double scale, double* y, int size);
inline void add_scaled(std::span<const double> x, double scale, std::span<double> y) {
  add_scaled(x.data(), scale, y.data(), static_cast<int>(x.size()));
}

/// y_i += scale * d_i x_i.
void add_entrywise_product(std::span<const double> d, const double* x, double scale, double* y);

/// The largest absolute entry; NaN entries are not seen.
double max_norm(std::span<const double> x);

/// y += scale * A x.
void add_product(int rows, int columns, const double* a, int stride, const double* x, double scale,
                 double* y);
/// y += scale * A'x.
void add_transposed_product(int rows, int columns, const double* a, int stride, const double* x,
                            double scale, double* y);

/// C = A B or C -= A B, where A is rows by depth and B is depth by columns.
struct Product {
  int rows = 0;
  int columns = 0;
  int depth = 0;
  const double* a = nullptr;
  std::ptrdiff_t a_stride = 0;
  const double* b = nullptr;
  std::ptrdiff_t b_stride = 0;
  double* c = nullptr;
  std::ptrdiff_t c_stride = 0;
  bool transpose_b = false;  ///< `b` holds B'.
  bool subtract = false;
  bool lower = false;  ///< Entries of C above the diagonal are left in any state.
};
/// The depth must be positive.
void multiply(const Product& product);

}  // namespace loxia::dense
