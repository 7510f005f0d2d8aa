#pragma once

#include "tree/separators/separator.hpp"

namespace loxia {

/// For binaries x, the cone r >= |(c, a_1 x_1, ..., a_n x_n)| says r >= sqrt(c^2 + sum a_i^2 x_i),
/// which is submodular. Its convex hull is given by the extended polymatroid inequalities, and the
/// most violated one comes from sorting x.
class PolymatroidSeparator final : public Separator {
 public:
  explicit PolymatroidSeparator(const Problem& problem);

  /// One flag per cone: whether its tail has that form.
  static std::vector<char> binary_norms(const Problem& problem);

  bool applies() const { return !norms_.empty(); }
  std::int64_t separate(LpRelaxation& lp, std::span<const double> x,
                        std::vector<Cut>& cuts) override;

 private:
  struct Norm {
    int head = 0;
    double base = 0;             ///< The squared norm with every binary at its cheaper value.
    std::vector<Entry> weights;  ///< What a binary adds to it; negative if it does so at zero.
  };

  static bool read_norm(const Problem& problem, const ConeBlock& block, Norm& norm);

  const Problem& problem_;
  std::vector<Norm> norms_;
  std::vector<std::pair<double, int>> order_;
  std::vector<Entry> gains_;
  SparseAccumulator sum_;
};

}  // namespace loxia
