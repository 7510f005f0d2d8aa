#pragma once

#include <span>
#include <string_view>

#include "cones/cone.hpp"
#include "loxia/check.hpp"

namespace loxia {

/// What all cones of one kind have in common. A dual kind belongs to the family of its primal one.
class ConeFamily {
 public:
  virtual ~ConeFamily() = default;

  /// Whether a cone of a model may have this many members and weights,
  virtual bool takes(int members, int weights) const = 0;
  /// and what it needs if not, as in "at least 2 members".
  virtual std::string_view needs() const = 0;
  virtual bool has_weights() const = 0;
  /// The field in which `check` reports its violations, and whose limit they must meet.
  virtual double Violations::*violation_field() const = 0;

  /// The primitive cone; `exponent` is as `Cone::exponent`.
  virtual ConePtr make(int size, double exponent) const = 0;
  /// The dual cone must be a permuted and scaled copy of the cone. `members` come as (i, 1) for the
  /// consecutive positions i of a multiplier z, and leave as the (i, scale) for which the values
  /// scale * z[i] lie in K exactly when z lies in K*.
  virtual void map_dual(double exponent, std::span<Entry> members) const = 0;
};

// Each is defined in the file of its cone.
const ConeFamily& second_order_family();
const ConeFamily& rotated_family();
const ConeFamily& exponential_family();
const ConeFamily& power_family();
const ConeFamily& psd_family();

struct KindInfo {
  std::string_view name;               ///< In messages and logs.
  const ConeFamily* family = nullptr;  ///< Null for a value that is no kind.
};

/// The one list of all kinds. The build fails if it lacks one.
inline KindInfo kind_info(ConeKind kind) {
  switch (kind) {
    case ConeKind::SecondOrder:
      return {"second-order", &second_order_family()};
    case ConeKind::RotatedSecondOrder:
      return {"rotated second-order", &rotated_family()};
    case ConeKind::Exponential:
      return {"exponential", &exponential_family()};
    case ConeKind::DualExponential:
      return {"dual exponential", &exponential_family()};
    case ConeKind::Power:
      return {"power", &power_family()};
    case ConeKind::DualPower:
      return {"dual power", &power_family()};
    case ConeKind::Psd:
      return {"PSD", &psd_family()};
  }
  return {"unknown"};
}

inline const ConeFamily& family_of(ConeKind kind) { return *kind_info(kind).family; }

/// A cone like this one with another size, such as the smaller cone of a `Face`.
inline ConePtr resized(const Cone& cone, int size) {
  return family_of(cone.kind()).make(size, cone.exponent());
}

}  // namespace loxia
