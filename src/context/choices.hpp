#pragma once

#include <string_view>

#include "loxia/options.hpp"

// The options that users give as text, as enums. The options must have been validated.
namespace loxia {

enum class Method { Auto, OaTree, ConicTree, Iterative, MipDriven };
enum class LpChoice { Loxia, Highs };
enum class MipChoice { Auto, Highs, Glpk, Loxia };
enum class OuterChoice { Milp, Misocp };

Method method_of(const Options& options);
LpChoice lp_choice(const Options& options);
MipChoice mip_choice(const Options& options);
OuterChoice outer_choice(const Options& options);

/// Its value for the option `method`, and its name in results.
std::string_view to_string(Method method);

}  // namespace loxia
