#include "bindings.hpp"
#include "loan.hpp"

namespace loxia::python {
namespace {

nb::tuple lend_callbacks(const Loan& loan, const MipCallbacks& callbacks) {
  const auto stop = [&callbacks](double bound, std::int64_t nodes) {
    return callbacks.stop && callbacks.stop(bound, nodes);
  };
  const auto lazy_rows = [&callbacks](const Array<double>& x) {
    std::vector<Row> rows;
    {
      const nb::gil_scoped_release released;
      rows = callbacks.lazy_rows(view(x));
    }
    return to_rows(rows);
  };
  const auto heuristic = [&callbacks] { return to_array(callbacks.heuristic()); };
  const nb::object none = nb::none();
  return nb::make_tuple(loan.lend<double, std::int64_t>(stop),
                        callbacks.lazy_rows ? loan.lend<const Array<double>&>(lazy_rows) : none,
                        callbacks.heuristic ? loan.lend(heuristic) : none);
}

class PythonMipSolver final : public MipSolver {
 public:
  explicit PythonMipSolver(nb::handle bridge) : bridge_(bridge) {}

  std::string name() const override {
    const nb::gil_scoped_acquire gil;
    return from_name(bridge_.attr("name")());
  }

  MipCapabilities capabilities() const override {
    const nb::gil_scoped_acquire gil;
    const auto [cones, lazy_rows, starts] =
        nb::cast<std::tuple<bool, bool, bool>>(bridge_.attr("capabilities")());
    return {cones, lazy_rows, starts};
  }

  void load(const Model& model) override {
    const nb::gil_scoped_acquire gil;
    bridge_.attr("load")(nb::cast(model, nb::rv_policy::copy));
  }

  void add(std::span<const Row> rows, std::span<const ConeConstraint> cones) override {
    const nb::gil_scoped_acquire gil;
    bridge_.attr("add")(to_rows(rows), to_cones(cones));
  }

  MipSolution solve(const MipSettings& settings, const MipCallbacks& callbacks) override {
    const nb::gil_scoped_acquire gil;
    const Loan loan;
    nb::dict fields;
    fields["feasibility_tolerance"] = settings.feasibility_tolerance;
    fields["integrality_tolerance"] = settings.integrality_tolerance;
    fields["rel_gap"] = settings.rel_gap;
    fields["abs_gap"] = settings.abs_gap;
    fields["time_limit"] = settings.time_limit;
    fields["node_limit"] = settings.node_limit == Options::kUnlimited
                               ? std::nullopt
                               : std::optional(settings.node_limit);
    fields["seed"] = settings.seed;
    fields["start"] = settings.start.empty() ? nb::object(nb::none()) : to_array(settings.start);
    const nb::object answer = bridge_.attr("solve")(fields, lend_callbacks(loan, callbacks));

    MipSolution solution{static_cast<MipStatus>(nb::cast<int>(answer[0])),
                         nb::cast<double>(answer[1]),
                         {},
                         nb::cast<std::int64_t>(answer[3])};
    const nb::object points = answer[2];
    for (const nb::handle point : points) solution.points.push_back(to_vector<double>(point));
    return solution;
  }

 private:
  nb::handle bridge_;
};

}  // namespace

std::shared_ptr<MipSolver> python_mip_solver(nb::handle bridge) {
  return std::make_shared<PythonMipSolver>(bridge);
}

}  // namespace loxia::python
