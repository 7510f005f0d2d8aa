#include "presolve/presolve.hpp"

#include <string_view>

#include "presolve/reductions.hpp"

namespace loxia {
namespace {

using namespace reduction;

/// A stage runs when the stages before it have nothing left to do.
enum class Stage { Cleanup, Structure, Strengthening, Factoring, Final };

enum Trait : unsigned {
  kPlain = 0,
  kDual = 1,    ///< Keeps only some optimal point.
  kCostly = 2,  ///< Left out of a quick presolve.
};

struct Reduction {
  std::string_view name;
  int (*run)(Workspace&, const Stop&);
  Stage stage;
  unsigned traits;
};

// clang-format off
constexpr Reduction kReductions[] = {
    {"singleton-rows",         convert_singleton_rows,       Stage::Cleanup,       kPlain},
    {"fixed-columns",          remove_fixed_columns,         Stage::Cleanup,       kPlain},
    {"row-activity",           check_row_activities,         Stage::Cleanup,       kPlain},
    {"doubletons",             substitute_doubletons,        Stage::Cleanup,       kPlain},
    {"cone-faces",             reduce_to_faces,              Stage::Cleanup,       kPlain},
    {"constant-members",       merge_constant_members,       Stage::Cleanup,       kPlain},
    {"polyhedral-cones",       remove_polyhedral_cones,      Stage::Cleanup,       kPlain},
    {"dual-fixing",            fix_unblocked_columns,        Stage::Cleanup,       kDual},

    {"parallel-rows",          merge_parallel_rows,          Stage::Structure,     kPlain},
    {"repeated-definitions",   merge_repeated_definitions,   Stage::Structure,     kCostly},
    {"substitution",           substitute_columns,           Stage::Structure,     kPlain},
    {"psd-blocks",             split_psd_blocks,             Stage::Structure,     kPlain},
    {"psd-arrows",             split_psd_arrows,             Stage::Structure,     kPlain},
    {"psd-submatrices",        remove_psd_submatrices,       Stage::Structure,     kPlain},
    {"cone-forms",             normalize_cones,              Stage::Structure,     kPlain},
    {"binary-squares",         rewrite_binary_squares,       Stage::Structure,     kPlain},
    {"gcd",                    divide_by_gcd,                Stage::Structure,     kPlain},
    {"bound-tightening",       propagate_bounds,             Stage::Structure,     kPlain},

    {"psd-rank-one",           split_psd_rank_one_sums,      Stage::Strengthening, kCostly},
    {"cone-rays",              reduce_to_rays,               Stage::Strengthening, kCostly},
    {"ordered-choices",        order_choices,                Stage::Strengthening, kDual | kCostly},
    {"disjunctions",           take_disjunctive_hulls,       Stage::Strengthening, kCostly},
    {"perspective",            take_perspectives,            Stage::Strengthening, kCostly},
    {"exclusive-cones",        divide_among_exclusive_cones, Stage::Strengthening, kCostly},
    {"separable-squares",      separate_switched_squares,    Stage::Strengthening, kCostly},
    {"sparse-norms",           lift_sparse_norms,            Stage::Strengthening, kCostly},
    {"repeated-norms",         share_repeated_norms,         Stage::Strengthening, kCostly},
    {"dominated-rows",         remove_dominated_rows,        Stage::Strengthening, kCostly},
    {"parallel-columns",       merge_parallel_columns,       Stage::Strengthening, kDual | kCostly},
    {"coefficient-tightening", tighten_coefficients,         Stage::Strengthening, kPlain},
    {"dual-bounds",            tighten_by_dual_bounds,       Stage::Strengthening, kDual | kCostly},
    {"probing",                probe_integers,               Stage::Strengthening, kCostly},
    {"tight-rows",             substitute_tight_rows,        Stage::Strengthening, kDual},
    {"clique-merging",         merge_cliques,                Stage::Strengthening, kCostly},

    {"diagonal-extraction",    extract_diagonals,            Stage::Factoring,     kCostly},
    {"triangular-norms",       triangularize_norms,          Stage::Factoring,     kCostly},

    {"psd-columns",            merge_psd_columns,            Stage::Final,         kPlain},
    {"integer-equations",      check_integer_equations,      Stage::Final,         kCostly},
    {"scaling",                rescale,                      Stage::Final,         kCostly},
};
// clang-format on

/// The most passes of a stage between two passes of the next. Few problems need more than three,
/// but bounds that push each other along never come to rest.
constexpr int kMostPasses[] = {20, 6, 5, 1, 1};

class Schedule {
 public:
  Schedule(Workspace& workspace, const PresolveSettings& settings, const Stop& stop,
           Statistics& statistics)
      : workspace_(workspace), settings_(settings), stop_(stop), statistics_(statistics) {}

  /// Repeats a stage until it finds nothing. The stages before it come to rest between its passes.
  void settle(int stage) {
    if (stage < 0) return;
    settle(stage - 1);
    if (static_cast<Stage>(stage) == Stage::Final) workspace_.release_noise();
    for (int pass = 0; pass < kMostPasses[stage] && run_pass(stage); ++pass) {
      if (static_cast<Stage>(stage) != Stage::Final) settle(stage - 1);
    }
  }

 private:
  bool is_allowed(const Reduction& reduction) const {
    if ((reduction.traits & kDual) != 0 && !settings_.dual_reductions) return false;
    if ((reduction.traits & kCostly) != 0 && settings_.quick) return false;
    return settings_.techniques.enabled(reduction.name);
  }

  bool run_pass(int stage) {
    bool changed = false;
    for (const Reduction& reduction : kReductions) {
      if (reduction.stage != static_cast<Stage>(stage) || !is_allowed(reduction)) continue;
      if (workspace_.infeasible() || stop_.reached()) return false;
      Statistic& counter = statistics_.counter("presolve", reduction.name);
      const Timed timed(counter);
      const int changes = reduction.run(workspace_, stop_);
      counter.successes += changes + int{workspace_.infeasible()};
      changed = changed || changes > 0;
    }
    return changed;
  }

  Workspace& workspace_;
  const PresolveSettings& settings_;
  const Stop& stop_;
  Statistics& statistics_;
};

}  // namespace

void Presolved::add_sum(const std::vector<Entry>& terms) {
  std::vector<Entry> row = terms;
  const double constant = postsolve.reduce(row);
  const int column = problem.add_column(-kInfinity, kInfinity, 0, true);
  row.push_back({column, -1});
  problem.add_row(row, -constant, -constant);
  postsolve.append({column, terms});
}

Presolved presolve(const Problem& problem, const PresolveSettings& settings, const Stop& stop,
                   Statistics& statistics) {
  Workspace workspace(problem);
  Schedule(workspace, settings, stop, statistics).settle(static_cast<int>(Stage::Final));
  Presolved result;
  result.infeasible = workspace.infeasible();
  if (!result.infeasible) result.postsolve = workspace.extract(result.problem);
  return result;
}

}  // namespace loxia
