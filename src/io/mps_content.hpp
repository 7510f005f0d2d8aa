#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/entries.hpp"
#include "io/line_reader.hpp"
#include "loxia/model.hpp"

// What an MPS file says, before any default or dialect applies. Names are views into its text.
namespace loxia::io {

struct MpsRow {
  std::string_view name;
  char type = 'N';
  int line = 0;
  std::optional<double> rhs;
  std::optional<double> range;
};

struct MpsColumn {
  std::string_view name;
  int line = 0;  ///< Of its last bound, or else its first entry.
  bool integer = false;
  bool binary = false;  ///< It lies in [0, 1] as well as within its limits.
  bool semicontinuous = false;
  bool replaced_limit = false;    ///< A bound replaced a different limit.
  bool kept_limit = false;        ///< FR, MI or PL came after a finite limit.
  std::uint16_t bound_types = 0;  ///< One bit for each type of bound given.
  std::optional<double> lower;
  std::optional<double> upper;
};

struct MpsQuadratic {
  struct Entry {
    int first;
    int second;
    double value;
    int line;
  };

  std::string_view section;
  int line = 0;
  bool one_triangle = false;  ///< An entry off the diagonal stands for both of its positions.
  double factor = 1;          ///< The function is factor * x'Qx.
  std::vector<Entry> entries;
};

struct MpsCone {
  std::string_view name;
  int line = 0;
  std::optional<ConeKind> kind;  ///< Empty for the zero cone.
  std::vector<double> weights;
  std::vector<int> columns;
};

struct MpsWarning {
  int line;
  std::string message;
};

struct MpsContent {
  /// The key in `quadratics` of the objective, which need not have a row.
  static constexpr int kObjective = -1;

  Sense sense = Sense::Minimize;
  std::optional<int> objective_row;
  std::vector<MpsRow> rows;
  std::vector<MpsColumn> columns;
  Entries entries;
  std::map<int, MpsQuadratic> quadratics;  ///< By row.
  std::vector<MpsCone> cones;
  std::vector<MpsWarning> warnings;
};

/// Applies the format's defaults and turns quadratic rows into cones. `reader` places the errors
/// and warnings.
Model build_mps_model(MpsContent content, const LineReader& reader);

}  // namespace loxia::io
