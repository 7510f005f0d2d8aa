#include "tree/relaxation/linking_columns.hpp"

#include <algorithm>

namespace loxia {

LinkingColumns::LinkingColumns(const Problem& problem) : problem_(problem) {
  std::vector<char> eligible(problem.column_count());
  for (int j = 0; j < problem.column_count(); ++j)
    eligible[j] = static_cast<char>(problem.integer[j] && problem.cost[j] == 0);
  for (int k = 0; k < problem.members.size(); ++k) {
    for (const Entry& e : problem.members[k]) eligible[e.index] = 0;
  }
  SparseRows floors_by_row;
  for (int i = 0; i < problem.rows.size(); ++i) {
    const auto is_integer = [&](const Entry& e) { return problem.integer[e.index] != 0; };
    const bool shared = std::ranges::count_if(problem.rows[i], is_integer) > 1;
    for (const Entry& e : problem.rows[i]) {
      const bool keeps_up =
          e.value > 0 ? problem.row_lower[i] > -kInfinity : problem.row_upper[i] < kInfinity;
      if (keeps_up && shared) eligible[e.index] = 0;
      if (keeps_up && eligible[e.index]) floors_by_row.push(e.index, e.value);
    }
    floors_by_row.end_row();
  }
  const SparseRows by_column = floors_by_row.transposed(problem.column_count());
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!eligible[j] || by_column[j].empty()) continue;
    columns_.push_back(j);
    floors_.add_row(by_column[j]);
  }
}

void LinkingColumns::lower(const Domain& domain, std::span<double> x) const {
  for (int k = 0; k < floors_.size(); ++k) {
    const int j = columns_[k];
    double room = x[j] - domain.lower()[j];
    for (const auto [i, a] : floors_[k]) {
      if (room <= 0) break;
      const double limit = a > 0 ? problem_.row_lower[i] : problem_.row_upper[i];
      room = std::min(room, (dot(problem_.rows[i], x) - limit) / a);
    }
    if (room > 0) x[j] -= room;
  }
}

}  // namespace loxia
