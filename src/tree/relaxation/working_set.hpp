#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tree/propagation/dual_proof.hpp"

namespace loxia {

/// The integer columns that recent conic solutions have lifted off their lower bounds. The others
/// are held there in a solve, and take with them all that they switch off.
class WorkingSet {
 public:
  explicit WorkingSet(const Problem& problem);

  /// Sets `upper` to the domain's upper bounds, with the columns outside the set held. False if too
  /// few are for that to pay.
  bool narrow(const Domain& domain, std::vector<double>& upper);

  /// Takes in the columns that x uses, and ages the others.
  void observe(const Domain& domain, std::span<const double> x);
  /// Takes in the held columns that weaken the proof most. False if none does.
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
