#pragma once

#include <span>
#include <vector>

#include "conic/program/program.hpp"
#include "conic/reduce/box_reduction.hpp"

namespace loxia::conic {

/// What a reduction leaves of a problem, as a program: bounds become rows, and rotated cones
/// become second-order cones. Maps the program's vectors back to the problem.
class ReducedProgram {
 public:
  ReducedProgram(const Problem& problem, const BoxReduction& reduction);

  /// Call after each run of the reduction.
  void build();
  const ConicProgram& program() const { return program_; }
  /// A column in no constraint that improves without end, with its direction; index -1 if none.
  Entry free_ray() const { return free_ray_; }

  /// The problem's point or ray for the program's.
  void lift_point(std::span<const double> reduced, bool is_ray, std::vector<double>& x) const;
  /// The multipliers of the lines, with the right signs, and those of the bounds as reduced costs.
  /// An empty z stands for zero.
  void lift_multipliers(std::span<const double> z, Multipliers& multipliers) const;
  /// Packs a point and multipliers of the problem into a start for other boxes.
  void store_start(std::span<const double> x, const Multipliers& multipliers,
                   std::vector<float>& start) const;
  std::size_t start_size() const { return 2 * problem_.cost.size() + lines_.given_count(); }
  /// The start as a pair in the program's cones, up to its rounding.
  void restrict_start(std::span<const float> start, ConicSolution& pair);
  /// Moves the multipliers of each cone into its dual cone.
  void project(Multipliers& multipliers);

 private:
  /// A linear row of the program is -sign times a line or a column.
  struct Origin {
    int index = 0;
    int sign = 0;
    bool is_bound = false;
  };

  void choose_columns();
  void drop_implied_bounds(const BoxReduction::LiveCone& cone);
  void add_linear_rows();
  void add_cone(const BoxReduction::LiveCone& cone);
  void add_rotated_heads(int first, int second);
  double fixed_part(int line) const;
  double push_line(int line, double scale);

  const Problem& problem_;
  const BoxReduction& reduction_;
  const Lines& lines_;

  ConicProgram program_;
  std::vector<int> index_;     ///< Each column's in the program; -1 if it has a value instead.
  std::vector<double> value_;  ///< Zero for the program's columns.
  std::vector<Interval> bounds_;
  std::vector<Origin> origins_;
  std::vector<double> balances_;  ///< Per rotated cone: r is multiplied, and s divided, by this.
  Entry free_ray_;

  std::vector<Interval> ranges_;
  std::vector<Entry> singles_;
  std::vector<double> buffer_;
};

}  // namespace loxia::conic
