#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "loxia/model.hpp"

namespace loxia {

/// The settings of a solve. `option_table` has each one's meaning and range.
struct Options {
  static constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max();

  double time_limit = kInfinity;
  std::int64_t node_limit = kUnlimited;
  std::int64_t iteration_limit = kUnlimited;
  double memory_limit = kInfinity;
  double rel_gap = 1e-5;
  double abs_gap = 1e-8;

  std::string method = "auto";
  std::int64_t threads = 1;
  std::int64_t seed = 0;
  bool presolve = true;
  bool relax = false;
  bool fixed_duals = false;
  std::int64_t pool_size = 1;

  std::string cuts = "ics";
  bool disaggregate = true;
  bool extended_formulation = true;
  bool scale_certificates = true;
  std::int64_t conic_frequency = 0;
  std::string lp_solver = "loxia";
  std::string mip_solver = "auto";
  std::string outer_model = "milp";
  double lp_tolerance = 1e-8;

  std::string disable;

  std::string checkpoint;
  double checkpoint_interval = 60;
  std::string resume;

  std::string debug_solution;

  /// Sets an option from text. Dashes in `name` count as underscores. Throws `InputError` for an
  /// unknown name or a value out of range.
  void set(std::string_view name, std::string_view value);
  /// The value as text that `set` accepts.
  std::string get(std::string_view name) const;
  /// Throws `InputError` if a field is out of range.
  void validate() const;
};

enum class OptionType { Bool, Integer, Real, Choice, Text };

struct OptionInfo {
  std::string_view name;
  OptionType type = OptionType::Text;
  std::string default_value;
  double minimum = 0;                     ///< Integer and Real only.
  double maximum = 0;                     ///< Integer and Real only.
  std::vector<std::string_view> choices;  ///< Choice only.
  std::string_view help;
};

/// Every option, in the order of the documentation.
std::span<const OptionInfo> option_table();

}  // namespace loxia
