#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "linalg/sparse_rows.hpp"
#include "presolve/postsolve.hpp"

namespace loxia {

/// lower <= entries'x <= upper.
struct LazyRow {
  std::vector<Entry> entries;
  double lower = 0;
  double upper = 0;
};

enum class Verdict {
  Improved,
  Feasible,    ///< But no better than the incumbent.
  Infeasible,  ///< It failed the check on the original model.
  CutOff,      ///< It violates a row in `lazy_rows`.
};

/// The best point, as a method on one problem sees it. Every point offered is judged on the user's
/// model, with its integers rounded. Values are those of the minimization.
class Incumbent {
 public:
  virtual ~Incumbent() = default;

  /// `source` names the finder in the log.
  virtual Verdict offer(std::span<const double> x, std::string_view source) = 0;
  /// The value of x if it passes the check, lazy rows aside. Changes nothing; thread-safe.
  virtual std::optional<double> evaluate(std::span<const double> x) const = 0;

  /// Infinite without a point.
  virtual double value() const = 0;
  /// The best point known, in this problem's columns. It may be empty though `value` is finite. If
  /// it was found before this view was made, only its integer columns are meaningful.
  virtual std::span<const double> point() const = 0;

  /// Whether the user may still reject points. If so, dual reductions are invalid: the optimal
  /// point that they keep may be the one that is rejected.
  virtual bool has_lazy_rows() const = 0;
  /// The rows that the user has added so far; the list only grows.
  virtual std::span<const LazyRow> lazy_rows() = 0;
};

/// The incumbent of a problem, seen from its presolved form.
class PresolvedIncumbent final : public Incumbent {
 public:
  /// A `source` replaces that of every point offered.
  PresolvedIncumbent(Incumbent& parent, const Postsolve& postsolve, int column_count,
                     std::string_view source = {});

  Verdict offer(std::span<const double> x, std::string_view source) override;
  std::optional<double> evaluate(std::span<const double> x) const override;
  double value() const override { return parent_.value(); }
  std::span<const double> point() const override { return point_; }
  bool has_lazy_rows() const override { return parent_.has_lazy_rows(); }
  std::span<const LazyRow> lazy_rows() override;

 private:
  Incumbent& parent_;
  const Postsolve& postsolve_;
  std::string_view source_;
  std::vector<double> point_;
  std::vector<LazyRow> lazy_rows_;
};

}  // namespace loxia
