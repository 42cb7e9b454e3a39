// The specifications. Each takes its leaves, and the heavy and the light child of each join.
#pragma once

#include "frontier/specification.hpp"

namespace halves::frontier {

// Packings and covers. A choice is how many times a leaf is taken, and each time needs so much of each of its elements.
struct Packing {
  std::span<const i32> needs;       // beside the items of the scopes
  std::span<const i32> capacities;  // of each element
  std::span<const u8> primary;      // whether it must be used up
  i32 least_need;                   // of all elements together, for each unit of degree; 0 if unknown
};
std::unique_ptr<Specification> counters(Leaves, Arithmetic, std::span<const i32> children, Packing);

// Paths or cycles. A leaf of two vertices has the choices 0 for no edge, 1 for the edge or arc, and 2 for the arc back.
// A leaf of one vertex has 0 for nothing, 1 for the start of the path (or either end, if undirected), 2 for its finish.
struct Route {
  size_t order;
  bool directed, cycles;
  bool spanning;  // every vertex must be visited
  bool limited;   // some may be too long, so that it pays to bound what a state still needs
};
std::unique_ptr<Specification> mates(Leaves, Arithmetic, std::span<const i32> children, Route);

// The same by classes of twins, for a sweep whose leaf i + 1 is vertex i, and whose leaf 0 has only the choice 0.
// A vertex has the choice 0 if unused, and else 1 + k·i + j for arcs of its kinds i and j of weight, where it has k.
// Row v lists the vertices that v has arcs to, and row n + v those with arcs to v. Rows 2n and 2n + 1 are for a path,
// and list its possible first and last vertices.
struct Reaches {
  Rows rows;
  std::span<const i32> kinds;  // beside the items: of the arc's weight, as the item numbers them
  std::span<const u8> wires;   // beside the items: whether the edge is settled at once, not left to the vertex's class
};
std::unique_ptr<Specification> fragments(Leaves, Arithmetic, std::span<const i32> children, Route, Reaches);

}  // namespace halves::frontier
