#include "conic/barriers/product_barrier.hpp"

#include <algorithm>

#include "cones/triangle.hpp"
#include "conic/barriers/barrier_choice.hpp"

namespace loxia::conic {

LowRankBarrier* ProductBarrier::take_low_rank(const ConicBlock& cone) {
  const std::size_t pool = 2 * static_cast<std::size_t>(cone.kind) + (cone.size == 3 ? 1 : 0);
  if (pool >= low_rank_pools_.size()) low_rank_pools_.resize(pool + 1);
  LowRankBarrier* barrier = low_rank_pools_[pool].take([&] { return make_low_rank_barrier(cone); });
  barrier->reshape(cone);
  symmetric_ = symmetric_ && barrier->is_symmetric();
  return barrier;
}

void ProductBarrier::reset(const ConicProgram& program) {
  nonnegative_.resize(program.linear_end - program.zero_end);
  low_rank_.clear();
  psd_.clear();
  for (Pool<LowRankBarrier>& pool : low_rank_pools_) pool.used = 0;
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
