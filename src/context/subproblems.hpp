#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "context/box_solvers.hpp"
#include "context/environment.hpp"
#include "context/gap.hpp"
#include "context/incumbent.hpp"

namespace loxia {

/// The continuous conic subproblems of one problem, lazy rows included. Boxes and points may have
/// more columns than the problem; only the integer columns are read. A result stays valid until the
/// next solve.
class Subproblems {
 public:
  Subproblems(const Problem& problem, const Environment& environment, Incumbent& incumbent);

  /// The relaxation with the integers in a box.
  const BoxResult& solve_box(std::span<const double> lower, std::span<const double> upper,
                             const BoxLimits& limits);

  /// The subproblem with the integers fixed at x rounded. Its point goes to the incumbent. It is
  /// solved again, more tightly, if that point fails the check or its bound leaves a gap.
  const BoxResult& solve_fixed(std::span<const double> x, BoxLimits limits,
                               std::string_view source);
  /// Takes an optimal point of a subproblem from another solver. False if the incumbent refuses it.
  bool offer_solved(std::span<const double> x, std::string_view source);
  /// Whether `solve_fixed` has seen these integers since the last lazy row.
  bool is_repeated(std::span<const double> x);

  /// A hash of the integers of x, rounded.
  std::uint64_t fingerprint(std::span<const double> x) const;
  std::span<const int> integers() const { return integers_; }

 private:
  using Request = BoxSolvers::Request;

  const BoxResult& solve(const BoxLimits& limits, Request request);
  void take_lazy_rows();

  const Problem& problem_;
  const Environment& environment_;
  Incumbent& incumbent_;
  GapRule gap_;
  Statistic& counter_;
  std::vector<int> integers_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  std::unique_ptr<Problem> with_lazy_rows_;
  std::size_t lazy_row_count_ = 0;
  std::optional<BoxSolvers> solver_;
  BoxResult first_attempt_;
  std::unordered_set<std::uint64_t> seen_;
};

}  // namespace loxia
