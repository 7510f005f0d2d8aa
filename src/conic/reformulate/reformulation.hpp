#pragma once

#include <array>

#include "conic/reformulate/dualization.hpp"
#include "conic/reformulate/row_screening.hpp"
#include "conic/reformulate/substitution.hpp"

namespace loxia::conic {

/// The form of a program whose Newton equations are cheapest: slacks substituted out, and then its
/// dual if that has smaller Schur complements, if need be without the rows that do not bind.
class Reformulation {
 public:
  /// `program` must stay as it is until the last `restore`. If there is a guess, it turns from a
  /// pair of the program into one of the form.
  void apply(const ConicProgram& program, ConicSolution* guess);
  /// Like `apply`, for a program of which the later ones are parts, with some columns fixed. They
  /// then repeat its choices, so that their forms are parts of its form and can share one symbolic
  /// analysis. Programs with costly PSD blocks still choose for themselves.
  void apply_to_whole(const ConicProgram& whole);
  /// It may be the program itself.
  const ConicProgram& form() const { return *form_; }
  bool is_dual() const { return is_dual_; }

  bool omits_rows() const { return is_screened_; }
  /// Looks whether a pair of the form violates omitted rows by more than `allowed`. If so, changes
  /// to a form with more rows and turns the pair into one of that. If not, spoils the pair.
  bool admit_violated(ConicSolution& pair, double allowed);
  void admit_all();

  /// Turns a solution or ray of the result into one of the program.
  void restore(ConicSolution& solution);

 private:
  class Rounds {
   public:
    const ConicProgram& apply(const ConicProgram& program, Substitution::Scope scope);
    void keep_choices();
    void transfer(ConicSolution& pair) const;
    void restore(ConicSolution& solution);

   private:
    std::array<Substitution, 3> rounds_;
    int used_ = 0;
  };

  void choose_form(ConicSolution* pair);
  void restore_primal(ConicSolution& solution);

  Rounds before_;
  const ConicProgram* primal_ = nullptr;  ///< Their result.
  double primal_cost_ = 0;
  RowScreening screening_;
  Dualization dualization_;
  Rounds after_;
  const ConicProgram* form_ = nullptr;
  bool has_whole_ = false;
  bool is_screened_ = false;
  bool is_dual_ = false;
};

}  // namespace loxia::conic
