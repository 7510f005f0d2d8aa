#include "model/quadratic.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace loxia {
namespace {

// All three refer to the matrix scaled to a unit diagonal.
constexpr double kZeroPivot = 1e-11;
constexpr double kSafePivot = 1e-7;           // Without pivoting, smaller ones lose accuracy.
constexpr double kConvexityTolerance = 1e-8;  // On what is left after the last pivot.

constexpr int kLargestDenseBlock = 3000;

using SymmetricMatrix = Eigen::SparseMatrix<double>;

// One connected block with a unit diagonal. Its squares are over local indices.
struct Factor {
  std::vector<Square> squares;
  std::optional<int> failed_at;
};

// Unpivoted Cholesky of q + shift I in a fill-reducing order.
Factor sparse_factor(const SymmetricMatrix& q, double shift, double least_pivot) {
  Eigen::SimplicialLDLT<SymmetricMatrix> ldl;
  ldl.setShift(shift);
  ldl.compute(q);
  if (ldl.info() != Eigen::Success) return {{}, 0};
  const auto& original = ldl.permutationPinv().indices();
  const SymmetricMatrix& lower = ldl.matrixL().nestedExpression();
  const Eigen::VectorXd pivots = ldl.vectorD();
  Factor factor;
  for (int k = 0; k < q.cols(); ++k) {
    if (!(pivots[k] > least_pivot)) return {{}, original[k]};
    const double root = std::sqrt(pivots[k]);
    Square& square = factor.squares.emplace_back(1, Term{original[k], root});
    for (SymmetricMatrix::InnerIterator it(lower, k); it; ++it) {
      if (it.row() > k && it.value() != 0)
        square.push_back({original[it.row()], root * it.value()});
    }
  }
  return factor;
}

// Cholesky with diagonal pivoting, which stops at the rank.
Factor pivoted_factor(Eigen::MatrixXd rest) {
  Factor factor;
  Eigen::Index pivot = 0;
  while (rest.diagonal().maxCoeff(&pivot) > kZeroPivot) {
    const Eigen::VectorXd column = rest.col(pivot) / std::sqrt(rest(pivot, pivot));
    Square& square = factor.squares.emplace_back();
    for (int i = 0; i < column.size(); ++i) {
      if (column[i] == 0) continue;
      square.push_back({i, column[i]});
      rest.col(i) -= column[i] * column;
    }
    rest.row(pivot).setZero();
    rest.col(pivot).setZero();
  }
  Eigen::Index other = 0;
  if (rest.cwiseAbs().maxCoeff(&pivot, &other) > kConvexityTolerance) return {{}, pivot};
  return factor;
}

Factor factor_block(const SymmetricMatrix& q) {
  if (q.cols() == 1) return {{{{0, 1}}}};
  Factor factor = sparse_factor(q, 0, kSafePivot);
  if (!factor.failed_at) return factor;
  return q.cols() <= kLargestDenseBlock ? pivoted_factor(q) : sparse_factor(q, kZeroPivot, 0);
}

// The variables that `start` is connected to, in order; marks them as seen.
std::vector<int> connected_variables(const SymmetricMatrix& q, int start, std::vector<char>& seen) {
  std::vector<int> block{start};
  seen[start] = 1;
  for (std::size_t next = 0; next < block.size(); ++next) {
    for (SymmetricMatrix::InnerIterator it(q, block[next]); it; ++it) {
      if (seen[it.row()]) continue;
      seen[it.row()] = 1;
      block.push_back(static_cast<int>(it.row()));
    }
  }
  std::sort(block.begin(), block.end());
  return block;
}

SymmetricMatrix assemble(std::span<const QuadraticTerm> terms, double sign) {
  std::vector<Eigen::Triplet<double>> entries;
  int n = 0;
  for (const QuadraticTerm& term : terms) {
    entries.emplace_back(term.first, term.second, sign * term.coefficient / 2);
    entries.emplace_back(term.second, term.first, sign * term.coefficient / 2);
    n = std::max({n, term.first + 1, term.second + 1});
  }
  SymmetricMatrix q(n, n);
  q.setFromTriplets(entries.begin(), entries.end());
  q.prune([](Eigen::Index, Eigen::Index, double value) { return value != 0; });
  return q;
}

}  // namespace

SumOfSquares sum_of_squares(std::span<const QuadraticTerm> terms, double sign) {
  const SymmetricMatrix q = assemble(terms, sign);
  const Eigen::VectorXd diagonal = q.diagonal();
  const Eigen::VectorXd root = diagonal.cwiseAbs().cwiseSqrt();
  SumOfSquares result;
  std::vector<char> seen(q.cols());
  std::vector<int> local(q.cols());
  for (int start = 0; start < q.cols(); ++start) {
    if (seen[start] || q.col(start).nonZeros() == 0) continue;
    const std::vector<int> block = connected_variables(q, start, seen);
    const int size = static_cast<int>(block.size());
    for (int k = 0; k < size; ++k) {
      if (diagonal[block[k]] <= 0) return {{}, block[k]};
      local[block[k]] = k;
    }
    std::vector<Eigen::Triplet<double>> entries;
    for (const int j : block) {
      for (SymmetricMatrix::InnerIterator it(q, j); it; ++it) {
        entries.emplace_back(local[it.row()], local[j], it.value() / (root[it.row()] * root[j]));
      }
    }
    SymmetricMatrix scaled(size, size);
    scaled.setFromTriplets(entries.begin(), entries.end());

    Factor factor = factor_block(scaled);
    if (factor.failed_at) return {{}, block[*factor.failed_at]};
    for (Square& square : factor.squares) {
      for (Term& term : square) {
        term.variable = block[term.variable];
        term.coefficient *= root[term.variable];
      }
      std::ranges::sort(square, {}, &Term::variable);
    }
    result.groups.push_back(std::move(factor.squares));
  }
  return result;
}

}  // namespace loxia
