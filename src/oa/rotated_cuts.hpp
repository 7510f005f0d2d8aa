#pragma once

#include <span>
#include <vector>

#include "loxia/model.hpp"
#include "model/problem.hpp"

// Rotated cones that a PSD cone implies. For T PSD, any index i and any w with w_i = 0,
//
//   T_ii (w'T w) >= (w'T e_i)^2,
//
// which implies the cut (w + a e_i)'T (w + a e_i) >= 0 for every a. The functions append to `cones`
// and pass over the problem's other cones.
namespace loxia {

/// The combination of the problem's members with these weights. A sum that has cancelled is zero.
Affine combine_members(const Problem& problem, SparseView weights);

/// One cone for each 2 x 2 principal minor. False if the block has none.
bool add_minor_cones(const Problem& problem, const ConeBlock& block,
                     std::vector<ConeConstraint>& cones);

/// One cone for each large eigenvalue of a certificate's PSD blocks.
void add_certificate_cones(const Problem& problem, std::span<const double> member_duals,
                           std::vector<ConeConstraint>& cones);

/// One cone for each eigenvalue at x below minus the tolerance.
void add_separating_cones(const Problem& problem, std::span<const double> x, double tolerance,
                          std::vector<ConeConstraint>& cones);

}  // namespace loxia
