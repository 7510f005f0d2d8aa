#include "conic/product_barrier.hpp"

#include <algorithm>

#include "cones/triangle.hpp"

namespace loxia::conic {

void ProductBarrier::reset(const ConicProgram& program) {
  nonnegative_.resize(program.linear_end - program.zero_end);
  low_rank_.clear();
  psd_.clear();
  symmetric_ = true;
  size_ = program.linear_end;
  for (const ConicBlock& cone : program.cones) {
    if (cone.kind == ConeKind::Psd) {
      psd_.push_back({std::make_unique<PsdBarrier>(triangle_order(cone.size)), size_});
    } else if (cone.kind == ConeKind::SecondOrder) {
      low_rank_.push_back({second_order_barrier(cone.size), size_});
    } else {
      const bool power = cone.kind == ConeKind::Power;
      low_rank_.push_back({power ? power_barrier(cone.exponent) : exponential_barrier(), size_});
      symmetric_ = false;
    }
    size_ += cone.size;
  }
  parts_.assign(1, {&nonnegative_, program.zero_end});
  for (const auto& [barrier, first] : low_rank_) parts_.push_back({barrier.get(), first});
  for (const auto& [barrier, first] : psd_) parts_.push_back({barrier.get(), first});
  degree_ = 0;
  for (const Part& part : parts_) degree_ += part.barrier->degree();
}

void ProductBarrier::central_point(double* e) const {
  std::fill_n(e, parts_[0].first, 0.0);
  for (const auto& [barrier, first] : parts_) barrier->central_point(e + first);
}

bool ProductBarrier::scale(ConePair point) {
  return std::all_of(parts_.begin(), parts_.end(),
                     [&](const Part& part) { return part.barrier->scale(point.from(part.first)); });
}

double ProductBarrier::step_length(ConePair point, ConePair direction, double limit) {
  for (const auto& [barrier, first] : parts_) {
    limit = barrier->step_length(point.from(first), direction.from(first), limit);
  }
  return limit;
}

void ProductBarrier::corrector(ConePair point, ConePair direction, double target, double weight,
                               double* p) {
  std::fill_n(p, parts_[0].first, 0.0);
  for (const auto& [barrier, first] : parts_) {
    barrier->corrector(point.from(first), direction.from(first), target, weight, p + first);
  }
}

bool ProductBarrier::is_centered(ConePair point, ConePair direction, double step, double mu) const {
  return symmetric_ || std::all_of(parts_.begin(), parts_.end(), [&](const Part& part) {
           return part.barrier->is_centered(point.from(part.first), direction.from(part.first),
                                            step, mu);
         });
}

}  // namespace loxia::conic
