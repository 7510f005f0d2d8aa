#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "linalg/sparse_ldl.hpp"
#include "linalg/symbolic_analysis.hpp"

namespace loxia::conic {

/// Spares the nodes of a tree the analysis of their sparse factors. Matrices of about one size
/// share a structure that has room for all of them, and each is factored in the part that it needs.
class StructureMemory {
 public:
  /// Readies `ldl` for the pattern. `keys` identify its indices across patterns: they are small,
  /// not negative and distinct; without any, nothing is shared. False if a factorization takes more
  /// than `most_work`, or if one of a similar size says that it will.
  bool prepare(const SymmetricPattern& pattern, std::span<const int> keys, double most_work,
               SparseLdl& ldl);
  /// How often a structure was made or widened.
  std::int64_t analyses() const { return analyses_; }

 private:
  struct Shared {
    SymmetricPattern pattern;  ///< The union of those that it has room for.
    std::vector<int> indices;  ///< In that, by key; -1 where it has none.
    Supernodes structure;
    double iteration_work = 0;  ///< Per position of the matrix that it was ordered for.
    double factor_work = 0;     ///< Per position of the last matrix.
    double invested = 0;        ///< The work of making and widening it.
    double excess = 0;          ///< What its use has lately cost beyond `iteration_work`.

    int index(int key) const { return key < std::ssize(indices) ? indices[key] : -1; }
    /// Charges it for a matrix. False once starting anew would have been cheaper.
    bool still_pays(const SymmetricPattern& part, const Ldl& ldl);
  };

  bool embed(const Shared& shared, const SymmetricPattern& pattern, std::span<const int> keys,
             SparseLdl& ldl);
  bool widen(Shared& shared, const SymmetricPattern& pattern, std::span<const int> keys);
  void start_anew(Shared& shared, const SymmetricPattern& pattern, std::span<const int> keys,
                  SparseLdl& ldl);
  void add_pattern(Shared& shared, const SymmetricPattern& pattern, std::span<const int> keys);
  void remove_repeats(SymmetricPattern& pattern);
  void analyze(Shared& shared);

  std::array<Shared, 32> by_size_;
  Shared unshared_;
  std::vector<int> own_keys_;
  std::int64_t analyses_ = 0;
  SymbolicAnalysis analysis_;
  std::vector<int> order_;
  std::vector<int> columns_;
  std::vector<int> counts_;
  std::vector<int> last_row_;
};

}  // namespace loxia::conic
