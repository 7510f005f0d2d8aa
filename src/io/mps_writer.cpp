#include <algorithm>
#include <cmath>
#include <map>

#include "io/mps.hpp"
#include "io/mps_form.hpp"
#include "io/names.hpp"
#include "io/text_builder.hpp"
#include "loxia/error.hpp"

namespace loxia::io {
namespace {

// Comments in one reader or another, and the quote of 'MARKER'.
constexpr std::string_view kMpsReservedStarts = "*$#'";

char mps_row_type(const Row& row) {
  if (row.lower == row.upper) return 'E';
  if (row.upper == kInfinity) return row.lower == -kInfinity ? 'N' : 'G';
  return exact_range(row) > 0 ? 'G' : 'L';
}

// Writes a model in `mps_form`, with the fields of short names where fixed MPS has them.
class MpsWriter {
 public:
  explicit MpsWriter(const Model& form) : form_(form), quadratic_(has_only_quadratic_cones(form)) {
    for (const Variable& variable : form.variables()) columns_.push_back(variable.name);
    for (const Row& row : form.rows()) rows_.push_back(row.name);
    for (const ConeConstraint& cone : form.cones()) rows_.push_back(cone.name);
    rows_.emplace_back("obj");
    make_field_names(columns_, kMpsReservedStarts);
    make_field_names(rows_, kMpsReservedStarts);
  }

  // How many of the names that `model` has are not written as they are.
  int changed_names(const Model& model) const {
    int changed = 0;
    const auto count = [&](const auto& items, const std::string* written) {
      for (const auto& item : items) changed += item.name != *written++ && !item.name.empty();
    };
    count(model.variables(), columns_.data());
    count(model.rows(), rows_.data());
    count(model.cones(), &cone_name(0));
    return changed;
  }

  std::string write() {
    out_.line("NAME          model");
    if (form_.sense() == Sense::Maximize) out_.line("OBJSENSE\n    MAX");
    write_rows();
    write_columns();
    write_right_hand_sides();
    write_bounds();
    write_quadratic_objective();
    for (int k = 0; k < form_.cones().size(); ++k) {
      quadratic_ ? write_quadratic_cone(k) : write_cone_section(k);
    }
    out_.line("ENDATA");
    return out_.take();
  }

 private:
  const std::string& objective_name() const { return rows_.back(); }
  const std::string& cone_name(int k) const { return rows_[form_.rows().size() + k]; }
  const std::string& member_name(const Affine& member) const {
    return columns_[member.terms[0].variable];
  }

  void entry(std::string_view first, std::string_view second, double value) {
    out_.line("    {:<8}  {:<8}  {}", first, second, value + 0.0);
  }

  void write_rows() {
    out_.line("ROWS\n N  {}", objective_name());
    for (int i = 0; i < form_.rows().size(); ++i) {
      out_.line(" {}  {}", mps_row_type(form_.rows()[i]), rows_[i]);
    }
    for (int k = 0; quadratic_ && k < form_.cones().size(); ++k) out_.line(" L  {}", cone_name(k));
  }

  void write_columns() {
    std::vector<std::vector<std::pair<int, double>>> columns(columns_.size());
    for (int i = 0; i < form_.rows().size(); ++i) {
      for (const Term& term : form_.rows()[i].terms) {
        columns[term.variable].emplace_back(i, term.coefficient);
      }
    }
    out_.line("COLUMNS");
    bool in_integers = false;
    const auto mark = [&](bool integer) {
      if (std::exchange(in_integers, integer) == integer) return;
      out_.line("    MARKER    'MARKER'                 '{}'", integer ? "INTORG" : "INTEND");
    };
    for (int j = 0; j < columns.size(); ++j) {
      const Variable& variable = form_.variables()[j];
      mark(variable.integer);
      if (variable.cost != 0 || columns[j].empty())
        entry(columns_[j], objective_name(), variable.cost);
      for (const auto& [i, value] : columns[j]) entry(columns_[j], rows_[i], value);
    }
    mark(false);
  }

  void write_right_hand_sides() {
    out_.line("RHS");
    if (form_.objective_constant() != 0)
      entry("RHS", objective_name(), -form_.objective_constant());
    std::vector<int> ranged;
    for (int i = 0; i < form_.rows().size(); ++i) {
      const Row& row = form_.rows()[i];
      const double rhs = mps_row_type(row) == 'L' ? row.upper : row.lower;
      if (rhs != 0 && std::isfinite(rhs)) entry("RHS", rows_[i], rhs);
      if (exact_range(row) != 0) ranged.push_back(i);
    }
    if (!ranged.empty()) out_.line("RANGES");
    for (const int i : ranged) entry("RNG", rows_[i], std::abs(exact_range(form_.rows()[i])));
  }

  // Whatever dialects default differently is spelled out.
  void write_bounds() {
    out_.line("BOUNDS");
    for (int j = 0; j < columns_.size(); ++j) {
      const Variable& x = form_.variables()[j];
      const auto bare = [&](std::string_view type) {
        out_.line(" {} BND       {}", type, columns_[j]);
      };
      const auto valued = [&](std::string_view type, double value) {
        out_.line(" {} BND       {:<8}  {}", type, columns_[j], value + 0.0);
      };
      if (x.lower == x.upper) {
        valued("FX", x.lower);
      } else if (x.lower == -kInfinity) {
        bare(x.upper == kInfinity ? "FR" : "MI");
        if (x.upper < kInfinity) valued("UP", x.upper);
      } else {
        if (x.lower != 0 || x.upper < 0) valued("LO", x.lower);
        if (x.upper < kInfinity) valued("UP", x.upper);
        if (x.upper == kInfinity && x.integer) bare("PL");
      }
    }
  }

  // One triangle of Q in x'Qx / 2.
  void write_quadratic_objective() {
    std::map<std::pair<int, int>, double> matrix;
    for (const auto& [i, j, coefficient] : form_.quadratic_terms()) {
      matrix[{std::min(i, j), std::max(i, j)}] += i == j ? 2 * coefficient : coefficient;
    }
    if (!matrix.empty()) out_.line("QUADOBJ");
    for (const auto& [place, value] : matrix) {
      if (!std::isfinite(value)) throw InputError("MPS cannot hold so large a quadratic term");
      entry(columns_[place.first], columns_[place.second], value);
    }
  }

  void write_quadratic_cone(int k) {
    const ConeConstraint& cone = form_.cones()[k];
    const int heads = cone.kind == ConeKind::SecondOrder ? 1 : 2;
    out_.line("QCMATRIX      {}", cone_name(k));
    for (int i = 0; i < cone.members.size(); ++i) {
      const Affine& partner = cone.members[i < heads ? heads - 1 - i : i];
      entry(member_name(cone.members[i]), member_name(partner), i < heads ? -1 : 1);
    }
  }

  void write_cone_section(int k) {
    const ConeConstraint& cone = form_.cones()[k];
    const auto& weights = cone.weights;
    const double alpha = weights.empty() ? 0 : weights[0] / (weights[0] + weights[1]);
    for (const auto& [type, kind] : kMpsCones) {
      if (kind == cone.kind)
        out_.line("CSECTION      {:<8}  {:<12}   {}", cone_name(k), alpha, type);
    }
    for (const Affine& member : cone.members) out_.line("    {}", member_name(member));
  }

  const Model& form_;
  bool quadratic_;
  std::vector<std::string> columns_;
  std::vector<std::string> rows_;  // Rows, then cones, then the objective.
  TextBuilder out_;
};

}  // namespace

std::string mps_text(const Model& model, const FileHooks& hooks) {
  const Model form = mps_form(model);
  MpsWriter writer(form);
  const std::size_t added = form.variables().size() - model.variables().size();
  if (hooks.warning && added > 0) {
    hooks.warning(fmt::format(
        "a cone in MPS holds only variables, so {} new ones follow those of the model", added));
  }
  if (const int changed = writer.changed_names(model); hooks.warning && changed > 0) {
    hooks.warning(fmt::format(
        "{} names are changed, as they repeat or hold a space or a comment mark", changed));
  }
  return writer.write();
}

}  // namespace loxia::io
