#pragma once

#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"
#include "loxia/model.hpp"

namespace loxia {

/// Rows of a model in the form that LP solvers take.
struct RowBatch {
  SparseRows matrix;
  std::vector<double> lower;
  std::vector<double> upper;

  explicit RowBatch(std::span<const Row> rows) {
    for (const Row& row : rows) {
      for (const Term& term : row.terms) matrix.push(term.variable, term.coefficient);
      matrix.end_row();
      lower.push_back(row.lower);
      upper.push_back(row.upper);
    }
  }
};

}  // namespace loxia
