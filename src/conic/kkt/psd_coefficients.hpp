#pragma once

#include <span>
#include <vector>

#include "conic/program/program.hpp"

namespace loxia::conic {

/// The rows of a PSD block, read as one symmetric matrix for each column that they touch. A matrix
/// of rank one is kept as its factor, and any other as a list of elements.
class PsdCoefficients {
 public:
  /// weight * (E_ij + E_ji), with i >= j.
  struct Element {
    int i = 0;
    int j = 0;
    double weight = 0;
  };
  struct Matrix {
    int column = 0;
    int begin = 0;  ///< Its elements.
    int end = 0;
    double sign = 0;  ///< Nonzero if it is sign * v v'.
  };

  /// The block is the rows from `first` on. `columns` is work space with room for all columns.
  void assign(const SparseRows& rows, int first, int order, ColumnSet& columns);

  int first() const { return first_; }
  int order() const { return order_; }
  int count() const { return static_cast<int>(matrices_.size()); }
  /// Those of rank one first, which have no elements, then by falling number of elements.
  std::span<const Matrix> matrices() const { return matrices_; }
  std::span<const Element> elements() const { return elements_; }
  std::span<const Element> elements(const Matrix& a) const {
    return elements().subspan(a.begin, a.end - a.begin);
  }
  /// The v of each matrix of rank one. It may be off by as much as a file rounds.
  const SparseRows& factors() const { return factors_; }
  /// All factors give their matrices up to round-off.
  bool is_exact() const { return is_exact_; }

 private:
  /// What a pass over the rows has found out about a matrix.
  struct Fit {
    int entries = 0;
    int slot = -1;    ///< Its place in `vectors_`, while it may have rank one.
    int corner = -1;  ///< The first index of its v.
    int support = 0;
    double sign = 0;
    double root = 0;  ///< v at the corner.
    bool is_exact = true;
  };

  template <class Visit>
  void for_each_entry(const SparseRows& rows, Visit visit) const;
  void fit_factors(const SparseRows& rows, const ColumnSet& columns);
  void list_matrices(const ColumnSet& columns);
  void collect_elements(const SparseRows& rows, ColumnSet& columns);

  int first_ = 0;
  int order_ = 0;
  std::vector<Matrix> matrices_;
  std::vector<Element> elements_;
  SparseRows factors_;
  bool is_exact_ = true;

  std::vector<Fit> fits_;        ///< By the place of the column.
  std::vector<double> vectors_;  ///< The entries of all v for one index, then for the next.
};

/// The PSD blocks of a program. It keeps its memory from one program to the next.
class PsdBlocks {
 public:
  void assign(const ConicProgram& program);
  std::span<const PsdCoefficients> all() const { return std::span(blocks_).first(count_); }

 private:
  std::vector<PsdCoefficients> blocks_;
  std::size_t count_ = 0;
  ColumnSet columns_;
};

}  // namespace loxia::conic
