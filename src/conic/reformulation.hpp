#pragma once

#include <array>

#include "conic/dualization.hpp"
#include "conic/substitution.hpp"

namespace loxia::conic {

/// The form of a program whose Newton equations are cheapest: slacks substituted out, and then its
/// dual if that has smaller Schur complements.
class Reformulation {
 public:
  /// `program` must stay as it is until the last `restore`. The result may be `program` itself.
  const ConicProgram& apply(const ConicProgram& program);
  bool is_dual() const { return is_dual_; }

  /// Turns a pair of the program into one of the result.
  void transfer(ConicSolution& pair);
  /// Turns a solution or ray of the result into one of the program.
  void restore(ConicSolution& solution);

 private:
  class Rounds {
   public:
    const ConicProgram& apply(const ConicProgram& program);
    void transfer(ConicSolution& pair) const;
    void restore(ConicSolution& solution);

   private:
    std::array<Substitution, 3> rounds_;
    int used_ = 0;
  };

  Rounds before_;
  Dualization dualization_;
  Rounds after_;
  bool is_dual_ = false;
};

}  // namespace loxia::conic
