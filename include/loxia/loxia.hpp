#pragma once

// The whole C++ interface.
#include "loxia/check.hpp"
#include "loxia/conic_solver.hpp"
#include "loxia/error.hpp"
#include "loxia/explain.hpp"
#include "loxia/io.hpp"
#include "loxia/mip_solver.hpp"
#include "loxia/model.hpp"
#include "loxia/options.hpp"
#include "loxia/result.hpp"
#include "loxia/solve.hpp"
