#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tree/propagation/dual_proof.hpp"

namespace loxia {

/// The integer columns that recent conic solutions have lifted off their lower bounds. A sifted
/// solve holds all other integers at their lower bounds. That also removes the continuous columns
/// and cones that they switch off, so the solve is much smaller.
class WorkingSet {
 public:
  explicit WorkingSet(const Problem& problem);

  /// Sets `upper` to the domain's upper bounds on the integers, but to the lower bound for those
  /// outside the set. False if that holds too few columns to pay.
  bool narrow(const Domain& domain, std::vector<double>& upper);

  /// Takes in the columns that x uses, and ages the others.
  void observe(const Domain& domain, std::span<const double> x);
  /// Pricing: takes in the held columns with the most negative reduced costs in the proof. False if
  /// none is negative.
  bool release(const DualProof& proof, const Domain& domain, std::span<const double> upper);

  /// The columns that the last observed point used.
  const std::vector<int>& used() const { return used_; }
  void take_in(std::span<const int> columns);

 private:
  std::span<const double> rest_;
  std::vector<std::int64_t> last_used_;  ///< By column, in observations.
  std::int64_t observations_ = 0;
  int size_ = 0;  ///< Of the last narrowing.
  std::vector<int> used_;
  std::vector<Entry> losses_;
};

}  // namespace loxia
