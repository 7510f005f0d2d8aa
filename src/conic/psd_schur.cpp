#include "conic/psd_schur.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "cones/triangle.hpp"
#include "linalg/dense_kernels.hpp"

namespace loxia::conic {
namespace {

/// How closely, relative to each entry, a matrix must match v v'. Files often hold twelve digits,
/// and refinement removes an error of that size.
constexpr double kRankOneTolerance = 1e-10;
constexpr int kEntriesPerDenseFactor = 4;
/// The stop is polled after this many columns.
constexpr int kColumnsPerPoll = 64;

/// result = the columns, `stride` apart, in these proportions. `size` is in whole packs.
LOXIA_VECTORIZED void combine_columns(SparseView weights, const double* columns, std::size_t stride,
                                      int size, double* result) {
  for (int b = 0; b < size; b += kPackSize) {
    Pack sum{};
    for (const Entry& e : weights) sum += e.value * pack_at(columns + e.index * stride + b).lanes;
    pack_at(result + b).lanes = sum;
  }
}

}  // namespace

void PsdSchur::analyze(const SparseRows& rows, int first, int order, const ColumnSet& columns,
                       SymmetricPattern& pattern) {
  order_ = order;
  first_position_ = pattern.positions.size();
  result_.resize(padded(columns.size()));
  vector_.resize(padded(order));
  factors_.clear();
  collect(rows, first, columns);
  for (Coefficient& a : coefficients_) detect_rank_one(a);
  sort_coefficients();
  choose_formulas();
  const std::int64_t stacked_work = StackedSchur::work(order, columns.size());
  is_stacked_ = stacked_work < work_;
  if (is_stacked_) {
    work_ = stacked_work;
    stack_coefficients();
  } else {
    prepare_formulas();
  }
  pattern.positions.resize(first_position_ + triangle_size(columns.size()));
  auto position = pattern.positions.begin() + static_cast<std::ptrdiff_t>(first_position_);
  for (auto a = coefficients_.begin(); a != coefficients_.end(); ++a) {
    for (auto b = a; b != coefficients_.end(); ++b) *position++ = {b->column, a->column};
  }
}

void PsdSchur::collect(const SparseRows& rows, int first, const ColumnSet& columns) {
  coefficients_.assign(columns.size(), {});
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
  a.end = a.begin;
  for (int i = 0; i < order_; ++i) factors_.push(i, vector_[i]);
  factors_.end_row();
}

// The factors were found in the order that this keeps them in.
void PsdSchur::sort_coefficients() {
  std::ranges::sort(coefficients_, {}, [](const Coefficient& a) {
    return std::tuple(a.sign == 0, a.begin - a.end, a.begin);
  });
  sorted_.clear();
  for (Coefficient& a : coefficients_) {
    const auto own = elements(a);
    a.begin = static_cast<int>(sorted_.size());
    sorted_.insert(sorted_.end(), own.begin(), own.end());
    a.end = static_cast<int>(sorted_.size());
  }
  elements_.swap(sorted_);
}

void PsdSchur::choose_formulas() {
  const std::int64_t n = order_;
  work_ = 0;
  singles_begin_ = static_cast<int>(coefficients_.size());
  for (Coefficient& a : coefficients_) {
    const std::int64_t own = a.end - a.begin;
    const std::int64_t later = std::ssize(elements_) - a.begin;
    const std::int64_t columns = &coefficients_.back() - &a + 1;
    if (a.sign != 0) {
      work_ += (20 + n + columns) * std::ssize(factors_[&a - coefficients_.data()]) / 8 + n +
               columns + later;
      continue;
    }
    if (own == 1) singles_begin_ = std::min<int>(singles_begin_, &a - coefficients_.data());
    const std::int64_t by_product = 100 + own * (8 + n / 2) + n * n * std::min(n, 2 * own) / 12;
    a.by_product = by_product + later < 2 * own * later && own > 1;
    work_ += columns + (a.by_product ? by_product + later : 2 * own * later);
  }
}

void PsdSchur::prepare_formulas() {
  if (std::ranges::any_of(coefficients_, &Coefficient::by_product)) {
    for (SquareMatrix* matrix : {&left_, &right_, &product_}) matrix->resize(order_);
    support_.resize(order_);
  }
  const std::size_t stride = whole_lines(factors_.size());
  images_.assign(stride * order_, 0);
  full_factors_.clear();
  if (factors_.nonzeros() * kEntriesPerDenseFactor <= order_ * factors_.size()) return;
  full_factors_.resize(images_.size());
  for (int a = 0; a < factors_.size(); ++a) {
    for (const Entry& e : factors_[a]) full_factors_[a + e.index * stride] = e.value;
  }
}

void PsdSchur::stack_coefficients() {
  stacked_.resize(order_, static_cast<int>(coefficients_.size()));
  for (int a = 0; a < std::ssize(coefficients_); ++a) {
    for (const Element& e : elements(coefficients_[a])) stacked_.add(a, e.i, e.j, e.weight);
    if (a >= factors_.size()) continue;
    const double half = coefficients_[a].sign / 2;
    for (const Entry& u : factors_[a]) {
      for (const Entry& v : factors_[a])
        stacked_.add(a, u.index, v.index, half * u.value * v.value);
    }
  }
}

bool PsdSchur::assemble(const SquareMatrix& q, const int* slots, double* values, const Stop& stop) {
  const int count = static_cast<int>(coefficients_.size());
  slots += first_position_;
  if (is_stacked_ && !stacked_.compute(q, stop)) return false;
  if (!is_stacked_) multiply_factors(q);
  for (int a = 0; a < count; ++a) {
    if (a % kColumnsPerPoll == kColumnsPerPoll - 1 && stop.reached()) return false;
    if (is_stacked_) {
      for (int b = a; b < count; ++b) result_[b] = stacked_.product(a, b);
    } else if (coefficients_[a].sign != 0) {
      from_factor(a);
    } else if (coefficients_[a].by_product) {
      from_product(a, q);
    } else {
      from_elements(a, q);
    }
    for (int b = a; b < count; ++b) values[*slots++] += result_[b];
  }
  return true;
}

void PsdSchur::multiply_factors(const SquareMatrix& q) {
  const int stride = whole_lines(factors_.size());
  if (!full_factors_.empty()) {
    return dense::multiply({stride, order_, order_, full_factors_.data(), stride, q.column(0),
                            q.stride(), images_.data(), stride});
  }
  for (int a = 0; a < factors_.size(); ++a) {
    std::ranges::fill(vector_, 0.0);
    for (const Entry& e : factors_[a]) {
      dense::add_scaled(q.column(e.index), e.value, vector_.data(), padded(order_));
    }
    for (int i = 0; i < order_; ++i) images_[a + static_cast<std::size_t>(i) * stride] = vector_[i];
  }
}

// Q A Q = sign u u' with u = Q v.
void PsdSchur::from_factor(int a) {
  const int count = factors_.size();
  const std::size_t stride = whole_lines(count);
  const int top = a / kPackSize * kPackSize;
  combine_columns(factors_[a], &images_[top], stride, padded(count) - top, &result_[top]);
  const double sign = coefficients_[a].sign;
  for (int b = a; b < count; ++b) result_[b] *= sign * coefficients_[b].sign * result_[b];
  const double* u = &images_[a];
  for (int b = count; b < std::ssize(coefficients_); ++b) {
    double sum = 0;
    for (const Element& e : elements(coefficients_[b])) {
      sum += e.weight * u[e.i * stride] * u[e.j * stride];
    }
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
  multiply_sparse(coefficients_[a], q);
  for (int b = a; b < std::ssize(coefficients_); ++b) {
    double sum = 0;
    for (const Element& e : elements(coefficients_[b])) sum += e.weight * product_(e.j, e.i);
    result_[b] = 2 * sum;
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
