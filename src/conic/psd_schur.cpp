#include "conic/psd_schur.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "cones/triangle.hpp"
#include "linalg/dense_kernels.hpp"

namespace loxia::conic {
namespace {

/// How closely, relative to each entry, a matrix must match v v'.
constexpr double kRankOneTolerance = 1e-13;
/// A matrix with more than one element in this many of its entries is also stored in full.
constexpr int kEntriesPerDenseElement = 8;
constexpr std::size_t kEntriesPerDenseFactor = 4;
/// The stop is polled after this many columns.
constexpr int kColumnsPerPoll = 64;

}  // namespace

PsdSchur::PsdSchur(const SparseRows& rows, int first, int order, const ColumnSet& columns,
                   SymmetricPattern& pattern)
    : order_(order),
      first_position_(pattern.positions.size()),
      result_(columns.size()),
      vector_(padded(order)) {
  collect(rows, first, columns);
  for (Coefficient& a : coefficients_) detect_rank_one(a);
  std::stable_sort(coefficients_.begin(), coefficients_.end(), [](const auto& a, const auto& b) {
    return std::pair(a.sign != 0, a.end - a.begin) > std::pair(b.sign != 0, b.end - b.begin);
  });
  std::vector<Element> sorted;
  sorted.reserve(elements_.size());
  for (Coefficient& a : coefficients_) {
    const auto own = elements(a);
    a.begin = static_cast<int>(sorted.size());
    sorted.insert(sorted.end(), own.begin(), own.end());
    a.end = static_cast<int>(sorted.size());
  }
  elements_.swap(sorted);
  choose_formulas();
  store_factors_in_full();
  pattern.positions.resize(first_position_ + triangle_size(columns.size()));
  auto position = pattern.positions.begin() + static_cast<std::ptrdiff_t>(first_position_);
  for (auto a = coefficients_.begin(); a != coefficients_.end(); ++a) {
    for (auto b = a; b != coefficients_.end(); ++b) *position++ = {b->column, a->column};
  }
}

void PsdSchur::collect(const SparseRows& rows, int first, const ColumnSet& columns) {
  coefficients_.resize(columns.size());
  for (int k = 0; k < triangle_size(order_); ++k) {
    for (const Entry& e : rows[first + k]) ++coefficients_[columns.place(e.index)].end;
  }
  int total = 0;
  for (int a = 0; a < columns.size(); ++a) {
    const int count = coefficients_[a].end;
    coefficients_[a] = {columns.columns()[a], total, total};
    total += count;
  }
  elements_.resize(total);
  for (int i = 0, row = first; i < order_; ++i) {
    for (int j = 0; j <= i; ++j, ++row) {
      const double scale = i == j ? 0.5 : 1 / std::numbers::sqrt2;
      for (const Entry& e : rows[row]) {
        elements_[coefficients_[columns.place(e.index)].end++] = {i, j, scale * e.value};
      }
    }
  }
}

// If the matrix is sign * v v', its first element is on the diagonal and that column gives v.
void PsdSchur::detect_rank_one(Coefficient& a) {
  const auto own = elements(a);
  const Element& corner = own[0];
  const int count = triangle_order(static_cast<int>(own.size()));
  if (count < 2 || corner.i != corner.j || triangle_size(count) != std::ssize(own)) return;
  const double sign = std::copysign(1.0, corner.weight);
  const double root = std::sqrt(2 * std::abs(corner.weight));
  std::fill(vector_.begin(), vector_.end(), 0.0);
  int found = 0;
  for (const Element& e : own) {
    if (e.j != corner.j) continue;
    vector_[e.i] = e.i == e.j ? root : sign * e.weight / root;
    ++found;
  }
  const auto matches = [&](const Element& e) {
    const double weight = sign * vector_[e.i] * vector_[e.j] * (e.i == e.j ? 0.5 : 1);
    return std::abs(weight - e.weight) <= kRankOneTolerance * std::abs(e.weight);
  };
  if (found != count || !std::all_of(own.begin(), own.end(), matches)) return;
  a.sign = sign;
  a.factor = factors_.size();
  for (int i = 0; i < order_; ++i) factors_.push(i, vector_[i]);
  factors_.end_row();
}

void PsdSchur::choose_formulas() {
  const std::int64_t n = order_;
  singles_begin_ = static_cast<int>(coefficients_.size());
  for (Coefficient& a : coefficients_) {
    const std::int64_t own = a.end - a.begin;
    const std::int64_t later = std::ssize(elements_) - a.begin;
    const std::int64_t columns = &coefficients_.back() - &a + 1;
    if (a.sign != 0) {
      work_ += (n / 4 + columns) * std::ssize(factors_[a.factor]) + columns;
      continue;
    }
    if (own == 1) singles_begin_ = std::min<int>(singles_begin_, &a - coefficients_.data());
    const std::int64_t by_product = 100 + own * (8 + n / 2) + n * n * std::min(n, 2 * own) / 12;
    a.by_product = by_product + later < 2 * own * later && own > 1;
    work_ += columns + (a.by_product ? by_product + later : 2 * own * later);
    if (a.by_product && product_.order() == 0) {
      left_ = right_ = product_ = SquareMatrix(order_);
      support_.resize(order_);
    }
    if (a.by_product && own * kEntriesPerDenseElement > n * n) {
      a.dense = static_cast<int>(dense_.size());
      SquareMatrix& full = dense_.emplace_back(order_);
      for (const Element& e : elements(a)) {
        full(e.i, e.j) += e.weight;
        full(e.j, e.i) += e.weight;
      }
    }
  }
}

void PsdSchur::store_factors_in_full() {
  const std::size_t stride = vector_.size();
  if (factors_.nonzeros() * kEntriesPerDenseFactor < stride * factors_.size()) return;
  full_factors_.resize(stride * factors_.size());
  for (int a = 0; a < factors_.size(); ++a) {
    for (const Entry& e : factors_[coefficients_[a].factor]) {
      full_factors_[a * stride + e.index] = e.value;
    }
  }
}

bool PsdSchur::assemble(const SquareMatrix& q, const int* slots, double* values, const Stop& stop) {
  const int count = static_cast<int>(coefficients_.size());
  slots += first_position_;
  for (int a = 0; a < count; ++a) {
    if (a % kColumnsPerPoll == kColumnsPerPoll - 1 && stop.reached()) return false;
    if (coefficients_[a].sign != 0) {
      from_factor(a, q);
    } else if (coefficients_[a].by_product) {
      from_product(a, q);
    } else {
      from_elements(a, q);
    }
    for (int b = a; b < count; ++b) values[*slots++] += result_[b];
  }
  return true;
}

// Q A Q = sign u u' with u = Q v.
void PsdSchur::from_factor(int a, const SquareMatrix& q) {
  std::vector<double>& u = vector_;
  std::fill(u.begin(), u.end(), 0.0);
  const int stride = q.stride();
  const int count = factors_.size();
  if (full_factors_.empty()) {
    for (const Entry& e : factors_[coefficients_[a].factor]) {
      dense::add_scaled(q.column(e.index), e.value, u.data(), stride);
    }
    for (int b = a; b < count; ++b) result_[b] = dot(factors_[coefficients_[b].factor], u);
  } else {
    const double* v = &full_factors_[static_cast<std::size_t>(a) * stride];
    dense::add_product(stride, order_, q.column(0), stride, v, 1, u.data());
    std::fill_n(&result_[a], count - a, 0.0);
    dense::add_transposed_product(stride, count - a, v, stride, u.data(), 1, &result_[a]);
  }
  const double sign = coefficients_[a].sign;
  for (int b = a; b < count; ++b) result_[b] *= sign * coefficients_[b].sign * result_[b];
  for (int b = count; b < std::ssize(coefficients_); ++b) {
    double sum = 0;
    for (const Element& e : elements(coefficients_[b])) sum += e.weight * u[e.i] * u[e.j];
    result_[b] = 2 * sign * sum;
  }
}

// Q A is zero outside the columns where A has entries, so only those are multiplied by Q.
void PsdSchur::multiply_sparse(const Coefficient& a, const SquareMatrix& q) {
  const int stride = q.stride();
  support_.clear();
  const auto left_column = [&](int j) {
    if (!support_.contains(j)) {
      std::fill_n(left_.column(support_.size()), stride, 0.0);
      std::copy_n(q.column(j), stride, right_.column(support_.size()));
      support_.add(j);
    }
    return left_.column(support_.place(j));
  };
  for (const Element& e : elements(a)) {
    dense::add_scaled(q.column(e.i), e.weight, left_column(e.j), stride);
    dense::add_scaled(q.column(e.j), e.weight, left_column(e.i), stride);
  }
  dense::multiply({stride, order_, support_.size(), left_.column(0), stride, right_.column(0),
                   stride, product_.column(0), stride, true});
}

void PsdSchur::from_product(int a, const SquareMatrix& q) {
  if (const int dense = coefficients_[a].dense; dense >= 0) {
    left_.set_product(q, dense_[dense]);
    product_.set_product(left_, q);
  } else {
    multiply_sparse(coefficients_[a], q);
  }
  for (int b = a; b < std::ssize(coefficients_); ++b) {
    const Coefficient& other = coefficients_[b];
    double sum = 0;
    if (other.dense >= 0) {
      sum = dense::dot(dense_[other.dense].column(0), product_.column(0), q.stride() * order_);
    } else {
      for (const Element& e : elements(other)) sum += 2 * e.weight * product_(e.i, e.j);
    }
    result_[b] = sum;
  }
}

void PsdSchur::from_elements(int a, const SquareMatrix& q) {
  const int count = static_cast<int>(coefficients_.size());
  const int singles = std::max(a, singles_begin_);
  std::fill(result_.begin() + a, result_.end(), 0.0);
  for (const Element& own : elements(coefficients_[a])) {
    const double* u = q.column(own.i);
    const double* v = q.column(own.j);
    const double weight = 2 * own.weight;
    const auto pair = [&](const Element& e) {
      return weight * e.weight * (u[e.i] * v[e.j] + u[e.j] * v[e.i]);
    };
    for (int b = a; b < singles; ++b) {
      for (const Element& e : elements(coefficients_[b])) result_[b] += pair(e);
    }
    const Element* single = elements_.data() + (std::ssize(elements_) - (count - singles));
    for (int b = singles; b < count; ++b) result_[b] += pair(*single++);
  }
}

}  // namespace loxia::conic
