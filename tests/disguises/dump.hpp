#pragma once

#include <string>

#include "loxia/model.hpp"

namespace loxia::test {

/// If LOXIA_TEST_DUMP names a folder, writes the model there in each of CBF and MPS that can hold
/// it.
void dump_model(const Model& model, const std::string& name);

}  // namespace loxia::test
