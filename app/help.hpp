#pragma once

#include <string>

#include "commands.hpp"

namespace loxia::cli {

/// Such as "loxia check MODEL SOLUTION [options]".
std::string usage(const Command& command);

/// A term and, in a second column, its description.
std::string help_entry(std::string_view term, std::string_view description);

std::string general_help();
std::string command_help(const Command& command);

}  // namespace loxia::cli
