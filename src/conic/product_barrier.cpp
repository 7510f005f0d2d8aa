#include "conic/product_barrier.hpp"

#include <algorithm>

#include "cones/triangle.hpp"

namespace loxia::conic {

LowRankBarrier* ProductBarrier::take_low_rank(const ConicBlock& cone) {
  const auto take = [&](Pool<LowRankBarrier>& pool, const auto& make) {
    LowRankBarrier* barrier = pool.take(make);
    barrier->reshape(cone);
    return barrier;
  };
  if (cone.kind == ConeKind::SecondOrder) {
    return take(cone.size == 3 ? small_second_order_ : second_order_,
                [&] { return second_order_barrier(cone.size); });
  }
  symmetric_ = false;
  if (cone.kind == ConeKind::Exponential) return take(exponential_, exponential_barrier);
  return take(power_, [&] { return power_barrier(cone.exponent); });
}

void ProductBarrier::reset(const ConicProgram& program) {
  nonnegative_.resize(program.linear_end - program.zero_end);
  low_rank_.clear();
  psd_.clear();
  for (auto* pool : {&small_second_order_, &second_order_, &exponential_, &power_}) pool->used = 0;
  psd_pool_.used = 0;
  symmetric_ = true;
  size_ = program.linear_end;
  for (const ConicBlock& cone : program.cones) {
    if (cone.kind == ConeKind::Psd) {
      psd_.push_back({psd_pool_.take([] { return std::make_unique<PsdBarrier>(); }), size_});
      psd_.back().barrier->resize(triangle_order(cone.size));
    } else {
      low_rank_.push_back({take_low_rank(cone), size_});
    }
    size_ += cone.size;
  }
  parts_.assign(1, {&nonnegative_, program.zero_end});
  for (const auto& [barrier, first] : low_rank_) parts_.push_back({barrier, first});
  for (const auto& [barrier, first] : psd_) parts_.push_back({barrier, first});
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

double ProductBarrier::newton_step_length(ConePair point, ConePair direction, double limit) {
  for (const auto& [barrier, first] : parts_) {
    limit = barrier->newton_step_length(point.from(first), direction.from(first), limit);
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
