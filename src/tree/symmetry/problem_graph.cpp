#include "tree/symmetry/problem_graph.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "cones/triangle.hpp"
#include "support/long_work.hpp"

namespace loxia {
namespace {

enum class Part { Column, Row, Cone, Member, MatrixIndex, Condition };

// Members of one cone with the same role may change places. Those of a PSD cone are held in place
// by their edges to the matrix's indices.
int member_role(const Cone& cone, int member) {
  if (cone.kind() == ConeKind::Psd) return 0;
  if (cone.norm_heads() > 0) return member < cone.norm_heads() ? 0 : 1;
  return member;
}

struct GraphBuilder {
  using Data = std::array<double, 4>;

  int add_vertex(Part part, Data data) {
    WorkWatch::count(150);
    const int fresh = static_cast<int>(palette.size());
    colours.push_back(palette.try_emplace({part, data}, fresh).first->second);
    return static_cast<int>(colours.size()) - 1;
  }

  int add_line(Part part, Data data, SparseView entries) {
    const int vertex = add_vertex(part, data);
    for (const Entry& e : entries) edges.emplace_back(vertex, e);
    return vertex;
  }

  void add_cone(const Problem& problem, const ConeBlock& block) {
    const Cone& cone = *block.cone;
    const int whole = add_vertex(Part::Cone, {static_cast<double>(cone.kind()), cone.exponent()});
    for (int k = 0; k < block.size(); ++k) {
      const Data data{static_cast<double>(member_role(cone, k)),
                      problem.member_constant[block.first + k]};
      edges.push_back({whole, {add_line(Part::Member, data, problem.members[block.first + k]), 1}});
    }
    const int order = cone.kind() == ConeKind::Psd ? triangle_order(block.size()) : 0;
    for (int i = 0; i < order; ++i) {
      const int index = add_vertex(Part::MatrixIndex, {});
      for (int j = 0; j < order; ++j)
        edges.push_back({index, {whole + 1 + triangle_index(i, j), 1}});
    }
  }

  std::map<std::pair<Part, Data>, int> palette;
  std::vector<int> colours;
  std::vector<std::pair<int, Entry>> edges;
};

}  // namespace

ProblemGraph::ProblemGraph(const Problem& problem) {
  GraphBuilder graph;
  for (int j = 0; j < problem.column_count(); ++j) {
    graph.add_vertex(Part::Column, {problem.cost[j], problem.lower[j], problem.upper[j],
                                    problem.integer[j] ? 1.0 : 0.0});
  }
  for (int i = 0; i < problem.rows.size(); ++i)
    graph.add_line(Part::Row, {problem.row_lower[i], problem.row_upper[i]}, problem.rows[i]);
  for (const ConeBlock& block : problem.cones) graph.add_cone(problem, block);
  for (const auto& [trigger, column, range] : problem.conditions) {
    graph.add_line(Part::Condition,
                   {trigger.is_upper ? 1.0 : 0.0, trigger.value, range.lower, range.upper},
                   std::array{Entry{trigger.column, 1}, Entry{column, 2}});
  }
  colours_ = std::move(graph.colours);
  edges_.assign(size(), [&](auto put) {
    for (const auto& [from, edge] : graph.edges) {
      put(from, edge);
      put(edge.index, Entry{from, edge.value});
    }
  });
}

bool ProblemGraph::is_automorphism(std::span<const int> image, std::span<const int> moved) const {
  std::vector<Entry> mapped;
  std::vector<Entry> wanted;
  return std::ranges::all_of(moved, [&](int vertex) {
    mapped.clear();
    for (const Entry& e : edges(vertex)) mapped.push_back({image[e.index], e.value});
    wanted.assign(edges(image[vertex]).begin(), edges(image[vertex]).end());
    std::ranges::sort(mapped);
    std::ranges::sort(wanted);
    return colour(vertex) == colour(image[vertex]) && mapped == wanted;
  });
}

}  // namespace loxia
