#pragma once

#include <string>

#include "commands.hpp"

namespace loxia::cli {

/// Such as "loxia check MODEL SOLUTION [options]".
std::string usage(const Command& command);

std::string general_help();
std::string command_help(const Command& command);

}  // namespace loxia::cli
