#pragma once

#include <vector>

#include "conic/program/lines.hpp"
#include "conic/reduce/box_reduction.hpp"

namespace loxia::conic {

/// Carries multipliers of a reduced problem back to the problem over the given box. A reduced cost
/// that points at a derived bound moves to the line or cone that the bound came from.
class DualRecovery {
 public:
  explicit DualRecovery(const Lines& lines) : lines_(lines) {}

  void recover(const ReductionLog& log, Box given, Multipliers& multipliers);

 private:
  using Members = std::span<const ReductionLog::Member>;

  void add(int line, double amount, Multipliers& multipliers) const;
  void undo_face(const Cone& cone, Members members, Box given, Multipliers& multipliers);
  void undo_merges(const RowMerges& merges, Members members, int line, Multipliers& multipliers);
  void undo_ray(const Cone& cone, const BoundaryRay& ray, Members members, int line,
                Multipliers& multipliers);
  void store(Members members, Multipliers& multipliers) const;
  bool rests_at_given_bound(int line, Box given, double reduced_cost) const;
  bool adopt_reduced_costs(const Cone& cone, Members members, Box given,
                           const Multipliers& multipliers);

  const Lines& lines_;
  std::vector<Interval> ranges_;
  std::vector<Interval> implied_;
  std::vector<double> z_;
  std::vector<int> adopted_;
};

}  // namespace loxia::conic
