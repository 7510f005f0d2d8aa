#include "support/long_work.hpp"

#include <gtest/gtest.h>

#include <functional>

#include "linalg/cholesky.hpp"
#include "linalg/dense_kernels.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "support/random.hpp"

namespace loxia {
namespace {

// A limit that is hit at a given poll.
struct PollCounter {
  int last_poll = 1 << 30;
  int polls = 0;
  Stop never{kInfinity};
  Stop stop{never, [this](std::int64_t /*work*/) { return ++polls >= last_poll; }};
};

// Positive definite, with a unit diagonal.
std::vector<double> dominant_matrix(int order) {
  Random random(1);
  std::vector<double> matrix(static_cast<std::size_t>(order) * order, 1);
  for (int j = 0; j < order; ++j) {
    for (int i = 0; i < j; ++i)
      matrix[i + j * order] = matrix[j + i * order] = random.uniform(-1, 1) / order;
  }
  return matrix;
}

TEST(LongWork, EveryCubicKernelPollsAndEndsAtTheFirstPollPastTheLimit) {
  const int n = 600;
  const std::vector<double> matrix = dominant_matrix(n);
  SparseRows sparse;
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) sparse.push(i, matrix[i + j * n]);
    sparse.end_row();
  }
  const std::vector<int> order = cholesky_order(sparse);
  SymmetricEigen eigen;
  SquareMatrix a(n);
  SquareMatrix product(n);
  const std::function<void()> kernels[] = {
      [&] { eigen.decompose(matrix, n); },           [&] { eigen.smallest(matrix, n); },
      [&] { eigen.is_plainly_definite(matrix, n); }, [&] { product.set_product(a, a); },
      [&] { sparse_cholesky(sparse, order, 0, 0); }, [&] { pivoted_cholesky(sparse, 0, 0); }};
  for (const auto& kernel : kernels) {
    PollCounter counter{3};
    EXPECT_FALSE(run_within(counter.stop, 0, kernel)) << &kernel - kernels;
    EXPECT_EQ(counter.polls, 3);
    EXPECT_TRUE(run_within(counter.stop, 1000 * kWindDownWork, kernel));
  }
}

TEST(LongWork, TheGraceIsSharedAndAKernelWithoutAWatchFinishes) {
  PollCounter counter{1};
  const auto work = [] { WorkWatch::count(kWindDownWork / 3 * 2); };
  EXPECT_TRUE(run_within(counter.stop, kWindDownWork, work));
  EXPECT_FALSE(run_within(counter.stop, kWindDownWork, work));
  EXPECT_NO_THROW(work());
}

TEST(LongWork, AHookGetsAWorkSpaceOfItsOwn) {
  const Stop never;
  const Stop stop(never, [](std::int64_t /*work*/) { return (thread_scratch<int>() = 2) == 0; });
  thread_scratch<int>() = 1;
  run_within(stop, 0, [] { WorkWatch::count(kWorkBetweenPolls); });
  EXPECT_EQ(thread_scratch<int>(), 1);
}

TEST(DenseKernels, ABlockedCholeskyFactorGivesTheMatrixBack) {
  for (const int n : {129, 192, 203}) {
    const std::vector<double> matrix = dominant_matrix(n);
    SquareMatrix lower(n);
    for (int k = 0; k < n * n; ++k) lower(k % n, k / n) = matrix[k];
    SquareMatrix indefinite = lower;
    indefinite(n - 1, n - 1) = 0;
    EXPECT_FALSE(indefinite.cholesky());
    ASSERT_TRUE(lower.cholesky());
    SquareMatrix product(n);
    product.set_product_transposed(lower, lower);
    for (int k = 0; k < n * n; ++k) ASSERT_NEAR(product(k % n, k / n), matrix[k], 1e-14);
  }
}

TEST(DenseKernels, AVeryDeepProductIsSplitByColumns) {
  const int depth = 100'000;
  const int columns = 19;
  std::vector<double> a(depth, 1);
  std::vector<double> b(static_cast<std::size_t>(depth) * columns);
  for (const bool transposed : {false, true}) {
    for (int k = 0; k < b.size(); ++k) b[k] = transposed ? k % columns : k / depth;
    std::vector<double> c(columns);
    dense::multiply({1, columns, depth, a.data(), 1, b.data(), transposed ? columns : depth,
                     c.data(), 1, transposed});
    for (int j = 0; j < columns; ++j) EXPECT_EQ(c[j], j * depth);
  }
}

}  // namespace
}  // namespace loxia
