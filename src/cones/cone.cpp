#include "cones/cone.hpp"

#include "cones/triangle.hpp"

namespace loxia {

ConePtr cone_of_size(ConeKind kind, int size) {
  if (kind == ConeKind::Psd) return psd_cone(triangle_order(size));
  return kind == ConeKind::SecondOrder ? second_order_cone(size) : rotated_cone(size);
}

}  // namespace loxia
