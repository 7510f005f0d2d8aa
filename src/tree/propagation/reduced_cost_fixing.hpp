#pragma once

#include "tree/propagation/cutoff.hpp"
#include "tree/propagation/dual_proof.hpp"

namespace loxia {

/// Removes the values of each integer column at which the proof's bound passes the cutoff. Returns
/// the number of bounds tightened.
int fix_by_reduced_costs(const DualProof& proof, Cutoff& cutoff, Domain& domain);

}  // namespace loxia
