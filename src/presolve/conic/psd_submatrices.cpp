#include <algorithm>
#include <cmath>

#include "presolve/conic/psd_matrix.hpp"
#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

// A principal submatrix of a PSD matrix is PSD, so a cone that asks for no more is redundant.
namespace loxia::reduction {
namespace {

/// A cone is looked for in this many others.
constexpr int kMostHosts = 8;

bool is_same_entry(const Workspace& workspace, int c, int member, int host, int host_member) {
  const int first = workspace.block(c).first + member;
  const int second = workspace.block(host).first + host_member;
  if (workspace.line(first).size() != workspace.line(second).size()) return false;
  const std::vector<Entry> a = homogenized(workspace.form(first));
  const std::vector<Entry> b = homogenized(workspace.form(second));
  return a.empty() ? b.empty() : std::abs(proportion(a, b) - 1) <= tolerance::kCancellation;
}

// Each index takes the first free one of the host that agrees with the choices so far.
bool is_submatrix(const Workspace& workspace, int c, int host) {
  std::vector<int> image;
  const auto fits = [&](int i, int k) {
    if (std::ranges::count(image, k) > 0) return false;
    for (int j = i; j >= 0; --j) {
      const int host_member = triangle_index(k, j == i ? k : image[j]);
      if (!is_same_entry(workspace, c, triangle_index(i, j), host, host_member)) return false;
    }
    return true;
  };
  const int host_order = psd_order(workspace, host);
  for (int i = 0; i < psd_order(workspace, c); ++i) {
    int k = 0;
    while (k < host_order && !fits(i, k)) ++k;
    if (k == host_order) return false;
    image.push_back(k);
  }
  return true;
}

// A host holds every column of the cone, so those with its rarest column are the candidates.
std::vector<int> possible_hosts(const Workspace& workspace, int c) {
  const ConeBlock& block = workspace.block(c);
  const Column* rarest = nullptr;
  for (int k = 0; k < block.size(); ++k) {
    for (const Cell& cell : workspace.line(block.first + k).cells) {
      const Column& column = workspace.column(cell.index);
      if (rarest == nullptr || column.size() < rarest->size()) rarest = &column;
    }
  }
  std::vector<int> hosts;
  for (int k = 0; rarest != nullptr && k < rarest->size() && hosts.size() < kMostHosts; ++k) {
    const int host = workspace.line(rarest->cells[k].index).cone;
    if (host == c || !is_psd(workspace, host) || std::ranges::count(hosts, host) > 0) continue;
    if (workspace.block(host).size() >= block.size()) hosts.push_back(host);
  }
  return hosts;
}

}  // namespace

int remove_psd_submatrices(Workspace& workspace, const Stop& stop) {
  int removed = 0;
  for (const int c : workspace.cones()) {
    if (!is_psd(workspace, c) || stop.reached()) continue;
    const auto holds_it = [&](int host) { return is_submatrix(workspace, c, host); };
    if (std::ranges::none_of(possible_hosts(workspace, c), holds_it)) continue;
    workspace.remove_cone(c);
    ++removed;
  }
  return removed;
}

}  // namespace loxia::reduction
