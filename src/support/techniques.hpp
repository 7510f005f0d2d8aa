#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace loxia {

/// Which presolvers, separators and heuristics may run, from the `disable` option.
class Techniques {
 public:
  Techniques() = default;
  /// Throws `InputError` if the comma-separated list holds an unknown name.
  explicit Techniques(std::string_view disabled);

  /// `name` must be one of `all()`.
  bool enabled(std::string_view name) const;
  static std::span<const std::string_view> all();

 private:
  std::vector<std::string> disabled_;
};

}  // namespace loxia
