#include "bindings.hpp"
#include "loxia/io.hpp"

namespace loxia::python {
namespace {

std::string to_path(const nb::bytes& path) { return {path.c_str(), path.size()}; }

// The hooks take the GIL themselves. Ctrl-C abandons a file with `KeyboardInterrupt`.
FileHooks file_hooks(nb::list& warnings) {
  return {[&warnings](std::string_view message) {
            const nb::gil_scoped_acquire gil;
            warnings.append(to_text(message));
          },
          [] {
            const nb::gil_scoped_acquire gil;
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
          }};
}

}  // namespace

// The GIL is held wherever a model is in use that another thread could change.
void bind_files(nb::module_& module) {
  module.def("read_model", [](const nb::bytes& path, nb::list warnings) {
    const std::string file = to_path(path);
    const FileHooks hooks = file_hooks(warnings);
    const nb::gil_scoped_release released;
    return read_model(file, hooks);
  });
  module.def("write_model", [](const Model& model, const nb::bytes& path, nb::list warnings) {
    write_model(model, to_path(path), {file_hooks(warnings).warning});
  });
  module.def("read_solution", [](const Model& model, const nb::bytes& path, nb::list warnings) {
    return to_array(read_solution(model, to_path(path), {file_hooks(warnings).warning}));
  });
  module.def("write_solution",
             [](const Model& model, const Array<double>& x, const nb::bytes& path) {
               write_solution(model, view(x), to_path(path));
             });
}

}  // namespace loxia::python
