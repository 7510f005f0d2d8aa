#pragma once

#include <string>

#include "loxia/check.hpp"
#include "loxia/explain.hpp"
#include "loxia/model.hpp"
#include "loxia/result.hpp"
#include "model_info.hpp"

// The documents that --json writes. What does not exist or is not finite is null.
namespace loxia::cli {

std::string result_json(const Model& model, const Result& result, const Explanation& explanation);
std::string check_json(const PointCheck& point);
std::string info_json(const ModelInfo& info);

}  // namespace loxia::cli
