#include "convert.hpp"

#include <algorithm>

#include "loxia/error.hpp"

namespace loxia::python {
namespace {

nb::object checked(PyObject* created) {
  if (created == nullptr) throw nb::python_error();
  return nb::steal(created);
}

nb::object decode(std::string_view bytes, const char* errors) {
  return checked(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), errors));
}

class CsrBuilder {
 public:
  void add(std::span<const Term> row) {
    for (const Term& term : row) {
      indices_.push_back(term.variable);
      data_.push_back(term.coefficient);
    }
    starts_.push_back(std::ssize(data_));
  }

  nb::tuple finish() && {
    return nb::make_tuple(to_array(std::move(data_)), to_array(std::move(indices_)),
                          to_array(std::move(starts_)));
  }

 private:
  std::vector<double> data_;
  std::vector<int> indices_;
  std::vector<std::int64_t> starts_ = {0};
};

}  // namespace

nb::object to_name(std::string_view bytes) { return decode(bytes, "surrogateescape"); }

nb::object to_text(std::string_view bytes) { return decode(bytes, "backslashreplace"); }

std::string from_name(nb::handle name) {
  const auto bytes = nb::borrow<nb::bytes>(
      checked(PyUnicode_AsEncodedString(name.ptr(), "utf-8", "surrogateescape")));
  return {bytes.c_str(), bytes.size()};
}

void require_size(std::size_t size, std::size_t expected) {
  if (size != expected) throw InputError("the lengths of the arrays disagree");
}

std::vector<std::vector<Term>> from_csr(const Csr& matrix) {
  const auto data = view(std::get<0>(matrix));
  const auto indices = view(std::get<1>(matrix));
  const auto starts = view(std::get<2>(matrix));
  if (starts.empty() || starts.front() != 0 || !std::ranges::is_sorted(starts) ||
      starts.back() > std::ssize(data) || indices.size() != data.size()) {
    throw InputError("the index arrays of a sparse matrix are damaged");
  }
  std::vector<std::vector<Term>> rows(starts.size() - 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].reserve(starts[i + 1] - starts[i]);
    for (auto k = starts[i]; k < starts[i + 1]; ++k) rows[i].push_back({indices[k], data[k]});
  }
  return rows;
}

std::vector<Row> from_rows(nb::handle rows) {
  const auto [matrix, lower, upper] = nb::cast<std::tuple<Csr, Array<double>, Array<double>>>(rows);
  std::vector<std::vector<Term>> terms = from_csr(matrix);
  require_size(lower.size(), terms.size());
  require_size(upper.size(), terms.size());
  std::vector<Row> result;
  result.reserve(terms.size());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    result.push_back({std::move(terms[i]), lower(i), upper(i)});
  }
  return result;
}

nb::tuple to_rows(std::span<const Row> rows) {
  CsrBuilder matrix;
  for (const Row& row : rows) matrix.add(row.terms);
  return nb::make_tuple(std::move(matrix).finish(), field_array<double>(rows, &Row::lower),
                        field_array<double>(rows, &Row::upper));
}

std::vector<ConeConstraint> from_cones(nb::handle cones) {
  using Weights = std::vector<std::vector<double>>;
  const auto [kinds, sizes, matrix, constants, weights] =
      nb::cast<std::tuple<Array<int>, Array<int>, Csr, Array<double>, Weights>>(cones);
  std::vector<std::vector<Term>> terms = from_csr(matrix);
  require_size(sizes.size(), kinds.size());
  require_size(weights.size(), kinds.size());
  require_size(constants.size(), terms.size());
  std::vector<ConeConstraint> result;
  result.reserve(kinds.size());
  std::size_t next = 0;
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    ConeConstraint cone{static_cast<ConeKind>(kinds(k)), {}, weights[k]};
    for (int i = 0; i < sizes(k) && next < terms.size(); ++i, ++next) {
      cone.members.push_back({std::move(terms[next]), constants(next)});
    }
    require_size(cone.members.size(), sizes(k));
    result.push_back(std::move(cone));
  }
  return result;
}

nb::tuple to_cones(std::span<const ConeConstraint> cones) {
  CsrBuilder matrix;
  std::vector<int> sizes;
  std::vector<double> constants;
  nb::list weights;
  for (const ConeConstraint& cone : cones) {
    sizes.push_back(static_cast<int>(cone.members.size()));
    weights.append(cone.weights);
    for (const Affine& member : cone.members) {
      matrix.add(member.terms);
      constants.push_back(member.constant);
    }
  }
  return nb::make_tuple(field_array<int>(cones, &ConeConstraint::kind), to_array(std::move(sizes)),
                        std::move(matrix).finish(), to_array(std::move(constants)), weights);
}

}  // namespace loxia::python
