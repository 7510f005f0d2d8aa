#include "loxia/result.hpp"

namespace loxia {

std::string_view to_string(Status status) {
  switch (status) {
    case Status::Optimal:
      return "optimal";
    case Status::Infeasible:
      return "infeasible";
    case Status::Unbounded:
      return "unbounded";
    case Status::TimeLimit:
      return "time_limit";
    case Status::NodeLimit:
      return "node_limit";
    case Status::IterationLimit:
      return "iteration_limit";
    case Status::MemoryLimit:
      return "memory_limit";
    case Status::Interrupted:
      return "interrupted";
    case Status::NumericalError:
      break;
  }
  return "numerical_error";
}

}  // namespace loxia
