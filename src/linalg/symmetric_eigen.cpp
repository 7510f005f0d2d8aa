#include "linalg/symmetric_eigen.hpp"

#include <Eigen/Eigenvalues>

namespace loxia {
namespace {

Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> decompose(std::span<const double> matrix, int order,
                                                         int options) {
  const Eigen::MatrixXd copy = Eigen::Map<const Eigen::MatrixXd>(matrix.data(), order, order);
  return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(copy, options);
}

}  // namespace

Eigensystem symmetric_eigen(std::span<const double> matrix, int order) {
  const auto solver = decompose(matrix, order, Eigen::ComputeEigenvectors);
  const double* values = solver.eigenvalues().data();
  const double* vectors = solver.eigenvectors().data();
  return {{values, values + order}, {vectors, vectors + matrix.size()}};
}

double smallest_eigenvalue(std::span<const double> matrix, int order) {
  return decompose(matrix, order, Eigen::EigenvaluesOnly).eigenvalues()[0];
}

}  // namespace loxia
