#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "loxia/model.hpp"

// Values on their way between Python and C++. Everything here needs the GIL.
namespace loxia::python {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// SciPy's (data, indices, indptr).
using Csr = std::tuple<Array<double>, Array<int>, Array<std::int64_t>>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), array.size()};
}

template <class T>
std::vector<T> to_vector(nb::handle object) {
  const auto array = nb::cast<Array<T>>(object);
  return {array.data(), array.data() + array.size()};
}

template <class T>
nb::object to_array(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(owned.get(),
                          [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
  std::vector<T>& held = *owned.release();
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(held.data(), {held.size()}, owner));
}

inline nb::object to_array(std::span<const double> values) {
  return to_array(std::vector<double>(values.begin(), values.end()));
}

/// One field of every item, as an array of `T`.
template <class T, class Items, class Field>
nb::object field_array(const Items& items, Field field) {
  std::vector<T> values;
  values.reserve(items.size());
  for (const auto& item : items) values.push_back(static_cast<T>(item.*field));
  return to_array(std::move(values));
}

/// Files may hold names that are not UTF-8. They survive the round trip as surrogate escapes.
nb::object to_name(std::string_view bytes);
std::string from_name(nb::handle name);
/// Text for people, with what is not UTF-8 spelled as escapes.
nb::object to_text(std::string_view bytes);

/// Throws `InputError` unless `size == expected`.
void require_size(std::size_t size, std::size_t expected);

/// Splits a matrix into its rows.
std::vector<std::vector<Term>> from_csr(const Csr& matrix);

/// (matrix, lower, upper).
std::vector<Row> from_rows(nb::handle rows);
nb::tuple to_rows(std::span<const Row> rows);

/// (kinds, sizes, matrix, constants, weights), where the matrix holds all the members.
std::vector<ConeConstraint> from_cones(nb::handle cones);
nb::tuple to_cones(std::span<const ConeConstraint> cones);

}  // namespace loxia::python
