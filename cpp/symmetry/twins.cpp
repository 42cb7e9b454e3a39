#include "core/hash_table.hpp"
#include "symmetry/symmetry.hpp"

namespace halves::symmetry {
namespace {

u64 arc_hash(size_t side, i32 neighbour, i32 colour) {
  return scrambled(u64(colour) << 32 | u64(neighbour) << 1 | side);
}

// Whether u's arcs become v's when the two are swapped.
bool have_same_arcs(const ColouredArcs& side, i32 u, i32 v) {
  if (side.rows[u].size() != side.rows[v].size()) return false;
  i64 a = side.rows.starts[u], a_end = side.rows.starts[u + 1], b = side.rows.starts[v],
      b_end = side.rows.starts[v + 1];
  i32 from_u = -1, from_v = -1;
  for (;; a++, b++) {
    if (a < a_end && side.rows.items[a] == v) from_u = side.colour(a++);
    if (b < b_end && side.rows.items[b] == u) from_v = side.colour(b++);
    if (a == a_end || b == b_end) return a == a_end && b == b_end && from_u == from_v;
    if (side.rows.items[a] != side.rows.items[b] || side.colour(a) != side.colour(b)) return false;
  }
}

bool are_twins(const Coloured& graph, i32 u, i32 v) {
  bool same = graph.colours[u] == graph.colours[v];
  for (const ColouredArcs& side : graph.sides) same = same && have_same_arcs(side, u, v);
  return same;
}

Buffer<u64> neighbourhood_hashes(const Coloured& graph) {
  Buffer<u64> hashes(graph.order());
  PlanningPacer pacer;
  for (size_t vertex = 0; vertex < graph.order(); vertex++) {
    pacer.spend(1 + graph.sides[0].rows[vertex].size());
    hashes[vertex] = scrambled(~graph.colours[vertex]);
    for (size_t index = 0; index < graph.sides.size(); index++) {
      const ColouredArcs& side = graph.sides[index];
      for (i64 arc = side.rows.starts[vertex]; arc < side.rows.starts[vertex + 1]; arc++) {
        hashes[vertex] += arc_hash(index, side.rows.items[arc], side.colour(arc));
      }
    }
  }
  return hashes;
}

// Adjacent twins would have equal hashes if each had a loop like the edge between them.
i32 least_adjacent_twin(const Coloured& graph, std::span<const u64> hashes, i32 vertex) {
  const ColouredArcs& side = graph.sides[0];
  for (i64 arc = side.rows.starts[vertex]; arc < side.rows.starts[vertex + 1] && side.rows.items[arc] < vertex; arc++) {
    i32 other = side.rows.items[arc];
    u64 difference = hashes[vertex] - hashes[other];
    for (size_t index = 0; index < graph.sides.size(); index++) {
      difference += arc_hash(index, vertex, side.colour(arc)) - arc_hash(index, other, side.colour(arc));
    }
    if (!difference && are_twins(graph, vertex, other)) return other;
  }
  return vertex;
}

}  // namespace

Buffer<i32> least_twins(const Coloured& graph) {
  Buffer<u64> hashes = neighbourhood_hashes(graph);
  Buffer<i32> least(graph.order());
  HashIndex seen(graph.order());
  PlanningPacer pacer;
  for (i32 vertex = 0; vertex < i32(graph.order()); vertex++) {
    pacer.spend(1 + graph.sides[0].rows[vertex].size());
    i32 first = seen.insert(hashes[vertex], vertex, [&](i32 other) {
      return hashes[other] == hashes[vertex] && are_twins(graph, vertex, other);
    });
    least[vertex] = first < vertex ? first : least_adjacent_twin(graph, hashes, vertex);
  }
  return least;
}

}  // namespace halves::symmetry
