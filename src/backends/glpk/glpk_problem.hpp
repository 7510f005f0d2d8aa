#pragma once

#include <glpk.h>

#include <stdexcept>

#include "loxia/model.hpp"

namespace loxia {

/// An internal error of GLPK, which would otherwise abort the process.
struct GlpkFailure : std::runtime_error {
  GlpkFailure() : std::runtime_error("GLPK failed") {}
};

/// A model inside GLPK. While it lives, GLPK is silent on this thread and throws `GlpkFailure`.
/// GLPK counts rows and columns from one.
class GlpkProblem {
 public:
  /// Rows will be met to within `tolerance`.
  GlpkProblem(const Model& model, double tolerance);
  ~GlpkProblem();
  GlpkProblem(const GlpkProblem&) = delete;
  GlpkProblem& operator=(const GlpkProblem&) = delete;

  glp_prob* get() const { return problem_; }
  void add_row(const Row& row);

 private:
  /// GLPK keeps its memory and hooks per thread.
  struct Session {
    Session();
    ~Session();
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    bool is_ours;
  };

  Session session_;
  glp_prob* problem_;
  double row_scale_;
};

}  // namespace loxia
