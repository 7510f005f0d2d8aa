#include "linalg/substructure.hpp"

#include <algorithm>
#include <cassert>

namespace loxia {
namespace {

// Where `rows` holds the entry between two columns, or -1. The bisection has no branch to
// mispredict.
inline int find_row(const Supernodes& structure, int a, int b) {
  const auto [column, row] = std::minmax(a, b);
  const Supernodes::Node& node = structure.nodes[structure.node_of[column]];
  if (row < node.first + node.width) return node.rows + row - node.first;
  int found = node.rows + node.width - 1;
  for (int count = node.height - node.width + 1; count > 1;) {
    const int half = count / 2;
    found += structure.rows[found + half] <= row ? half : 0;
    count -= half;
  }
  return structure.rows[found] == row ? found : -1;
}

}  // namespace

bool Substructure::assign(const Supernodes& whole, const SymmetricPattern& pattern,
                          std::span<const int> columns, std::vector<int>& slots) {
  keep_columns(whole, columns);
  keep_nodes(whole);
  slots.resize(pattern.positions.size());
  for (std::size_t k = 0; k < slots.size(); ++k) {
    const auto [i, j] = pattern.positions[k];
    const int row = find_row(whole, columns[i], columns[j]);
    if (row < 0) return false;
    slots[k] = column_values_[std::min(part_.columns[i], part_.columns[j])] + kept_before_[row];
  }
  return true;
}

void Substructure::keep_columns(const Supernodes& whole, std::span<const int> columns) {
  column_image_.assign(whole.columns.size(), -1);
  for (const int column : columns) column_image_[column] = 0;
  int count = 0;
  for (int& image : column_image_) image = image < 0 ? -1 : count++;
  assert(count == std::ssize(columns));
  part_.columns.resize(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) part_.columns[i] = column_image_[columns[i]];
}

void Substructure::keep_nodes(const Supernodes& whole) {
  node_image_.assign(whole.nodes.size(), -1);
  kept_before_.resize(whole.rows.size());
  column_values_.resize(part_.columns.size());
  part_.node_of.resize(part_.columns.size());
  part_.rows.resize(whole.rows.size());
  part_.nodes.clear();
  part_.updates.clear();
  Supernodes::Node kept;
  for (std::size_t k = 0; k < whole.nodes.size(); ++k) {
    const Supernodes::Node& node = whole.nodes[k];
    kept.width = 0;
    for (int j = 0; j < node.width; ++j) kept.width += column_image_[node.first + j] >= 0 ? 1 : 0;
    if (kept.width == 0) continue;
    kept.height = 0;
    for (int i = node.rows; i < node.rows + node.height; ++i) {
      const int row = column_image_[whole.rows[i]];
      kept_before_[i] = kept.height;
      part_.rows[kept.rows + kept.height] = row;
      kept.height += row >= 0 ? 1 : 0;
    }
    keep_updates(whole, k == 0 ? 0 : whole.nodes[k - 1].updates_end, node.updates_end);
    kept.updates_end = static_cast<int>(part_.updates.size());
    node_image_[k] = static_cast<int>(part_.nodes.size());
    part_.nodes.push_back(kept);
    for (int j = 0; j < kept.width; ++j, ++kept.first, kept.values += kept.height) {
      part_.node_of[kept.first] = node_image_[k];
      column_values_[kept.first] = kept.values;
    }
    kept.rows += kept.height;
  }
  part_.value_count = kept.values;
}

void Substructure::keep_updates(const Supernodes& whole, int begin, int end) {
  for (const Supernodes::Update& update : std::span(whole.updates).subspan(begin, end - begin)) {
    const int source = node_image_[update.source];
    if (source < 0) continue;
    const Supernodes::Node& node = whole.nodes[update.source];
    const int first = kept_before_[node.rows + update.begin];
    const int last = update.end < node.height ? kept_before_[node.rows + update.end]
                                              : part_.nodes[source].height;
    if (first < last) part_.updates.push_back({source, first, last});
  }
}

}  // namespace loxia
