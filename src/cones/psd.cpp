#include <algorithm>
#include <numbers>
#include <numeric>

#include "cones/family.hpp"
#include "cones/norm.hpp"
#include "cones/triangle.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "support/long_work.hpp"
#include "support/tolerances.hpp"

namespace loxia {
namespace {

// An eigenvalue this small beside the largest is round-off.
constexpr double kNegligibleEigenvalue = 1e-13;
// The round-off of a 2 x 2 minor, relative to the product of its diagonal.
constexpr double kMinorError = 1e-14;
// Bounds from 3 x 3 minors are cubic in the order.
constexpr int kLargestOrderForTriples = 120;

double matrix_entry(std::span<const double> y, int i, int j) {
  return y[triangle_index(i, j)] / triangle_scale(i, j);
}

// A row whose entry beside the pivot is away from zero; see `tighten_triples`.
struct Neighbour {
  int row;
  Interval entry;
  double room;
};

// Cones are immutable and shared by threads, so each thread keeps the work space for all of them.
struct PsdScratch {
  SymmetricEigen eigen;
  std::vector<double> matrix;
  std::vector<double> schur;
  std::vector<double> coupling;
  std::vector<int> zero_rows;
  std::vector<int> kept_rows;
  std::vector<Neighbour> neighbours;
};

PsdScratch& psd_scratch() { return thread_scratch<PsdScratch>(); }

// The full principal submatrix on these rows, until the next call.
const std::vector<double>& principal_matrix(std::span<const double> y, std::span<const int> rows) {
  std::vector<double>& matrix = psd_scratch().matrix;
  matrix.clear();
  for (const int i : rows) {
    for (const int j : rows) matrix.push_back(matrix_entry(y, i, j));
  }
  return matrix;
}

const Eigensystem& decompose(std::span<const double> y, std::span<const int> rows) {
  return psd_scratch().eigen.decompose(principal_matrix(y, rows), static_cast<int>(rows.size()));
}

// Calls visit(member, value) for each member of scale * w w'.
template <class Visit>
void for_outer_product(std::span<const double> w, double scale, Visit visit) {
  for (int i = 0, member = 0; i < w.size(); ++i) {
    for (int j = 0; j <= i; ++j) {
      visit(member++, scale * w[i] * w[j] * triangle_scale(i, j));
    }
  }
}

void add_outer_product(std::span<const double> w, double scale, SparseRows& rays) {
  for_outer_product(w, scale, [&](int member, double value) { rays.push(member, value); });
  rays.end_row();
}

class PsdCone final : public Cone {
 public:
  explicit PsdCone(int order) : order_(order), all_rows_(order) {
    std::iota(all_rows_.begin(), all_rows_.end(), 0);
  }

  ConeKind kind() const override { return ConeKind::Psd; }
  int size() const override { return triangle_size(order_); }
  double exponent() const override { return 0; }
  int norm_heads() const override { return 0; }
  bool bounds_magnitudes() const override { return false; }
  bool tightens_exactly() const override { return false; }
  bool is_steep() const override { return false; }
  // An eigenvalue decomposition is cubic in the order.
  double separation_work() const override { return 25 * std::sqrt(size()) * size(); }
  int scale_count() const override { return order_; }
  MemberScale member_scale(int member) const override {
    const int row = triangle_order(member);
    return {row, member - triangle_size(row)};
  }
  int direction(int member) const override {
    return triangle_size(triangle_order(member + 1)) == member + 1 ? 1 : 0;
  }

  double violation(std::span<const double> y) const override {
    const std::vector<double>& matrix = principal_matrix(y, all_rows_);
    if (psd_scratch().eigen.is_plainly_definite(matrix, order_)) return 0;
    const double smallest = psd_scratch().eigen.smallest(matrix, order_);
    return std::isnan(smallest) ? kInfinity : std::max(0.0, -smallest);
  }

  // The error of an eigenvalue is relative to the largest one, which could hide a violation among
  // small entries. So the matrix is first scaled to a unit diagonal.
  bool contains(std::span<const double> y) const override {
    std::vector<double> scaled(y.begin(), y.end());
    const auto root = [&](int i) { return std::sqrt(y[triangle_index(i, i)]); };
    for (int i = 0, k = 0; i < order_; ++i) {
      for (int j = 0; j <= i; ++j, ++k) {
        if (y[k] != 0) scaled[k] /= root(i) * root(j);
        if (!std::isfinite(scaled[k])) return false;
      }
    }
    return violation(scaled) <= tolerance::kCancellation;
  }

  void project_dual(std::span<double> z) const override {
    const std::vector<double>& matrix = principal_matrix(z, all_rows_);
    if (psd_scratch().eigen.is_plainly_definite(matrix, order_)) return;
    const Eigensystem& eigen = psd_scratch().eigen.decompose(matrix, order_);
    if (eigen.values[0] >= 0) return;
    // Subtracting the negative part instead would leave round-off that is not in the cone.
    std::ranges::fill(z, 0);
    for (int k = order_ - 1; eigen.values[k] > 0; --k) {
      for_outer_product(eigen.vector(k), eigen.values[k],
                        [&](int member, double value) { z[member] += value; });
    }
  }

  // w w' for w = e_i and w = e_i +- e_j: the extreme rays of the diagonally dominant matrices.
  void initial_rays(SparseRows& rays) const override {
    for (int i = 0; i < order_; ++i) {
      add_unit_ray(triangle_index(i, i), rays);
      for (int j = 0; j < i; ++j) {
        for (const double sign : {1.0, -1.0}) {
          rays.push(triangle_index(j, j), 1);
          rays.push(triangle_index(i, j), sign * std::numbers::sqrt2);
          rays.push(triangle_index(i, i), 1);
          rays.end_row();
        }
      }
    }
  }

  void extreme_rays(std::span<const double> z, SparseRows& rays) const override {
    const Eigensystem& eigen = decompose(z, all_rows_);
    const double least = std::max(0.0, kNegligibleEigenvalue * eigen.values.back());
    for (int k = order_ - 1; k >= 0 && eigen.values[k] > least; --k) {
      add_outer_product(eigen.vector(k), eigen.values[k], rays);
    }
  }

  void separate(std::span<const double> y, SparseRows& rays) const override {
    const Eigensystem& eigen = decompose(y, all_rows_);
    const double most = std::min(0.0, -kNegligibleEigenvalue * eigen.values.back());
    for (int k = 0; k < order_ && eigen.values[k] < most; ++k) {
      add_outer_product(eigen.vector(k), 1, rays);
    }
  }

  // Each 2 x 2 minor is a rotated cone: 2 y_ii y_jj >= y_ij^2.
  void tighten(std::span<Interval> y) const override {
    for (int i = 0; i < order_; ++i) {
      Interval& first = y[triangle_index(i, i)];
      raise_lower(first, 0);
      for (int j = 0; j < i; ++j) {
        Interval& second = y[triangle_index(j, j)];
        Interval& between = y[triangle_index(i, j)];
        const double needed = smallest_magnitude(between) * smallest_magnitude(between) / 2;
        if (second.upper > 0) raise_lower(first, needed / second.upper);
        if (first.upper > 0) raise_lower(second, needed / first.upper);
        limit_magnitude(between, std::sqrt(2 * product_limit(first.upper, second.upper)));
      }
    }
    for (int i = 0; i < order_ && order_ <= kLargestOrderForTriples; ++i) tighten_triples(y, i);
  }

  bool find_face(std::span<const Interval> y, Face& face) const override {
    const auto kept = std::ranges::count_if(all_rows_, [&](int i) { return !is_zero_row(y, i); });
    if (kept == order_ && order_ > 1) return false;
    face.clear();
    for (int i = 0; i < order_; ++i) {
      for (int j = 0; j <= i; ++j) {
        if (is_zero_row(y, i) || is_zero_row(y, j)) {
          face.limits.push_back({triangle_index(i, j), {0, 0}});
        } else if (kept == 1) {
          face.limits.push_back({triangle_index(i, j), {0, kInfinity}});
        } else {
          face.members.push_back(triangle_index(i, j));
        }
      }
    }
    return true;
  }

  // With Z = [A B'; B C] and C on the zero rows, raises C's diagonal until C >= B inv(A) B'.
  bool complete_dual(std::span<const Interval> y, std::span<double> z) const override {
    PsdScratch& scratch = psd_scratch();
    std::vector<int>& zero = scratch.zero_rows;
    std::vector<int>& kept = scratch.kept_rows;
    zero.clear();
    kept.clear();
    for (const int i : all_rows_) (is_zero_row(y, i) ? zero : kept).push_back(i);
    const int m = static_cast<int>(zero.size());
    const double size = std::sqrt(squared_norm(z));
    bool exact = true;
    if (m > 0 && size > 0) {
      scratch.schur = principal_matrix(z, zero);
      if (!kept.empty()) exact = subtract_coupling(z, zero, kept, size, scratch.schur);
      const double deficit = std::max(0.0, -scratch.eigen.smallest(scratch.schur, m));
      for (const int i : zero) z[triangle_index(i, i)] += deficit;
    }
    project_dual(z);
    return exact;
  }

 private:
  // In the Schur complement of Y_ii, (Y_ii Y_jk - Y_ij Y_ik)^2 <= (Y_ii Y_jj - Y_ij^2) (Y_ii Y_kk -
  // Y_ik^2). That says something new where Y_ij and Y_ik are both away from zero; for a matrix of
  // signs it is transitivity. Diagonal entries count at their upper limits, as raising them keeps Y
  // in the cone.
  void tighten_triples(std::span<Interval> y, int i) const {
    const double pivot = y[triangle_index(i, i)].upper;
    if (!(pivot > 0 && pivot < kInfinity)) return;
    std::vector<Neighbour>& neighbours = psd_scratch().neighbours;
    neighbours.clear();
    for (int j = 0; j < order_; ++j) {
      const Interval member = y[triangle_index(i, j)];
      const double least = smallest_magnitude(member);
      const double product = pivot * y[triangle_index(j, j)].upper;
      if (j == i || least == 0 || !std::isfinite(product + member.upper - member.lower)) continue;
      const double room =
          std::sqrt(std::max(0.0, product - least * least / 2) + kMinorError * std::abs(product));
      for (const Neighbour& other : neighbours) {
        const auto [low, high] =
            std::minmax({member.lower * other.entry.lower, member.lower * other.entry.upper,
                         member.upper * other.entry.lower, member.upper * other.entry.upper});
        Interval& between = y[triangle_index(j, other.row)];
        raise_lower(between, std::numbers::sqrt2 * (low / 2 - room * other.room) / pivot);
        reduce_upper(between, std::numbers::sqrt2 * (high / 2 + room * other.room) / pivot);
      }
      neighbours.push_back({j, member, room});
    }
  }

  static bool is_zero_row(std::span<const Interval> y, int i) {
    return y[triangle_index(i, i)].upper <= 0;
  }

  // schur -= B inv(A) B'. False if B reaches into the null space of A.
  static bool subtract_coupling(std::span<const double> z, std::span<const int> zero,
                                std::span<const int> kept, double size, std::span<double> schur) {
    const int m = static_cast<int>(zero.size());
    const int n = static_cast<int>(kept.size());
    const Eigensystem& eigen = decompose(z, kept);
    std::vector<double>& coupling = psd_scratch().coupling;
    coupling.resize(m);
    bool exact = true;
    for (int k = 0; k < n; ++k) {
      for (int a = 0; a < m; ++a) {
        coupling[a] = 0;
        for (int b = 0; b < n; ++b)
          coupling[a] += matrix_entry(z, zero[a], kept[b]) * eigen.vector(k)[b];
      }
      const double reach = std::sqrt(squared_norm(coupling));
      if (reach <= kRoundOff * size) continue;
      double value = eigen.values[k];
      if (value <= kRoundOff * reach) {
        exact = false;
        value = kFaceApproximation * reach;
      }
      for (int a = 0; a < m; ++a) {
        for (int b = 0; b < m; ++b) schur[a * m + b] -= coupling[a] * coupling[b] / value;
      }
    }
    return exact;
  }

  int order_;
  std::vector<int> all_rows_;
};

class PsdFamily final : public ConeFamily {
 public:
  bool takes(int members, int /*weights*/) const override {
    return members >= 1 && triangle_size(triangle_order(members)) == members;
  }
  std::string_view needs() const override { return "n (n + 1) / 2 members for an order n"; }
  bool has_weights() const override { return false; }
  double Violations::*violation_field() const override { return &Violations::psd; }
  ConePtr make(int size, double /*exponent*/) const override {
    return psd_cone(triangle_order(size));
  }
  // It is its own dual.
  void map_dual(double /*exponent*/, std::span<Entry> /*members*/) const override {}
};

}  // namespace

ConePtr psd_cone(int order) { return std::make_shared<PsdCone>(order); }

const ConeFamily& psd_family() {
  static const PsdFamily family;
  return family;
}

}  // namespace loxia
