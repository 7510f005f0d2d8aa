#include "bindings.hpp"

namespace loxia::python {
namespace {

// `names` is empty or has one name per item.
template <class Item>
void give_names(std::vector<Item>& items, const nb::list& names) {
  if (names.empty()) return;
  require_size(names.size(), items.size());
  for (std::size_t k = 0; k < items.size(); ++k) items[k].name = from_name(names[k]);
}

template <class Item>
nb::list given_names(std::span<const Item> items) {
  nb::list names;
  for (const Item& item : items) names.append(to_name(item.name));
  return names;
}

nb::list shown_names(const Model& model, std::size_t count, std::string (Model::*name)(int) const) {
  nb::list names;
  for (int k = 0; k < count; ++k) names.append(to_name((model.*name)(k)));
  return names;
}

void add_variables(Model& model, nb::handle columns, const nb::list& names) {
  const auto [lower, upper, cost, integer] =
      nb::cast<std::tuple<Array<double>, Array<double>, Array<double>, Array<std::uint8_t>>>(
          columns);
  for (const std::size_t size : {upper.size(), cost.size(), integer.size()}) {
    require_size(size, lower.size());
  }
  std::vector<Variable> variables(lower.size());
  for (std::size_t j = 0; j < variables.size(); ++j) {
    variables[j] = {lower(j), upper(j), cost(j), integer(j) != 0};
  }
  give_names(variables, names);
  for (Variable& variable : variables) model.add_variable(std::move(variable));
}

void add_rows(Model& model, nb::handle arrays, const nb::list& names) {
  std::vector<Row> rows = from_rows(arrays);
  give_names(rows, names);
  for (Row& row : rows) model.add_row(std::move(row));
}

// The numbers have been checked, but only `Model` knows which sizes and weights a kind allows. A
// trial without the terms refuses a bad cone before any is added.
void try_shapes(std::span<const ConeConstraint> cones) {
  Model trial;
  for (const ConeConstraint& cone : cones) {
    trial.add_cone({cone.kind, std::vector<Affine>(cone.members.size()), cone.weights, cone.name});
  }
}

void add_cones(Model& model, nb::handle arrays, const nb::list& names) {
  std::vector<ConeConstraint> cones = from_cones(arrays);
  give_names(cones, names);
  if (cones.size() > 1) try_shapes(cones);
  for (ConeConstraint& cone : cones) model.add_cone(std::move(cone));
}

void add_quadratic_terms(Model& model, nb::handle terms) {
  const auto [values, first, second] =
      nb::cast<std::tuple<Array<double>, Array<int>, Array<int>>>(terms);
  require_size(first.size(), values.size());
  require_size(second.size(), values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    model.add_quadratic_term({first(k), second(k), values(k)});
  }
}

void set_bounds(Model& model, const Array<int>& which, const Array<double>& lower,
                const Array<double>& upper) {
  require_size(lower.size(), which.size());
  require_size(upper.size(), which.size());
  for (std::size_t k = 0; k < which.size(); ++k) model.set_bounds(which(k), lower(k), upper(k));
}

void set_cost(Model& model, const Array<int>& which, const Array<double>& cost) {
  require_size(cost.size(), which.size());
  for (std::size_t k = 0; k < which.size(); ++k) model.set_cost(which(k), cost(k));
}

void set_integer(Model& model, const Array<int>& which, const Array<std::uint8_t>& integer) {
  require_size(integer.size(), which.size());
  for (std::size_t k = 0; k < which.size(); ++k) model.set_integer(which(k), integer(k) != 0);
}

nb::tuple variable_arrays(const Model& model) {
  const auto variables = model.variables();
  return nb::make_tuple(field_array<double>(variables, &Variable::lower),
                        field_array<double>(variables, &Variable::upper),
                        field_array<double>(variables, &Variable::cost),
                        field_array<std::uint8_t>(variables, &Variable::integer));
}

nb::tuple quadratic_arrays(const Model& model) {
  const auto terms = model.quadratic_terms();
  return nb::make_tuple(field_array<double>(terms, &QuadraticTerm::coefficient),
                        field_array<int>(terms, &QuadraticTerm::first),
                        field_array<int>(terms, &QuadraticTerm::second));
}

}  // namespace

void bind_model(nb::module_& module) {
  nb::class_<Model>(module, "Model")
      .def(nb::init<>())
      .def_prop_rw(
          "maximize", [](const Model& m) { return m.sense() == Sense::Maximize; },
          [](Model& m, bool on) { m.set_sense(on ? Sense::Maximize : Sense::Minimize); })
      .def_prop_rw("constant", &Model::objective_constant, &Model::set_objective_constant)
      .def("add_variables", add_variables)
      .def("add_rows", add_rows)
      .def("add_cones", add_cones)
      .def("add_quadratic_terms", add_quadratic_terms)
      .def("set_bounds", set_bounds)
      .def("set_cost", set_cost)
      .def("set_integer", set_integer)
      .def("counts",
           [](const Model& m) {
             return std::tuple(m.variables().size(), m.rows().size(), m.cones().size());
           })
      .def("variables", variable_arrays)
      .def("rows", [](const Model& m) { return to_rows(m.rows()); })
      .def("cones", [](const Model& m) { return to_cones(m.cones()); })
      .def("quadratic_terms", quadratic_arrays)
      .def("given_names",
           [](const Model& m) {
             return nb::make_tuple(given_names(m.variables()), given_names(m.rows()),
                                   given_names(m.cones()));
           })
      .def("variable_names",
           [](const Model& m) {
             return shown_names(m, m.variables().size(), &Model::variable_name);
           })
      .def("row_names",
           [](const Model& m) { return shown_names(m, m.rows().size(), &Model::row_name); })
      .def("cone_names",
           [](const Model& m) { return shown_names(m, m.cones().size(), &Model::cone_name); })
      .def("equals", [](const Model& a, const Model& b) { return a == b; });
}

}  // namespace loxia::python
