#include "cones/cone.hpp"

#include <cassert>

#include "cones/triangle.hpp"

namespace loxia {

ConePtr cone_of_size(ConeKind kind, int size) {
  if (kind == ConeKind::Psd) return psd_cone(triangle_order(size));
  assert(kind == ConeKind::SecondOrder || kind == ConeKind::RotatedSecondOrder);
  return kind == ConeKind::SecondOrder ? second_order_cone(size) : rotated_cone(size);
}

}  // namespace loxia
