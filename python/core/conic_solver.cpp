#include "bindings.hpp"
#include "loan.hpp"

namespace loxia::python {
namespace {

class PythonConicSolver final : public ConicSolver {
 public:
  explicit PythonConicSolver(nb::handle bridge) : bridge_(bridge) {}

  std::string name() const override {
    const nb::gil_scoped_acquire gil;
    return from_name(bridge_.attr("name")());
  }

  bool supports(ConeKind kind) const override {
    const nb::gil_scoped_acquire gil;
    return nb::cast<bool>(bridge_.attr("supports")(static_cast<int>(kind)));
  }

  ConicSolution solve(const ConicProblem& problem, const ConicSettings& settings) override {
    const nb::gil_scoped_acquire gil;
    const Loan loan;
    nb::list cones;
    for (const auto& [kind, size, exponent] : problem.cones) {
      cones.append(nb::make_tuple(static_cast<int>(kind), size, exponent));
    }
    const nb::object answer = bridge_.attr("solve")(
        to_array(problem.c), to_array(problem.b),
        nb::make_tuple(to_array(problem.values), to_array(problem.row_index),
                       to_array(problem.column_start)),
        nb::make_tuple(problem.zero_rows, problem.nonnegative_rows, cones),
        nb::make_tuple(settings.tolerance, settings.time_limit, settings.iteration_limit,
                       loan.lend_stop(settings.stop)));
    return {static_cast<ConicStatus>(nb::cast<int>(answer[0])), to_vector<double>(answer[1]),
            to_vector<double>(answer[2]), to_vector<double>(answer[3]), nb::cast<int>(answer[4])};
  }

 private:
  nb::handle bridge_;
};

}  // namespace

std::shared_ptr<ConicSolver> python_conic_solver(nb::handle bridge) {
  return std::make_shared<PythonConicSolver>(bridge);
}

}  // namespace loxia::python
