// Twins, automorphisms and orbits: see halves.symmetry.
#pragma once

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "core/rows.hpp"

namespace halves::symmetry {

// The arcs that leave each vertex, or those that enter it. Arcs of equal weight have equal colours.
struct ColouredArcs {
  Rows rows;
  std::span<const i32> colours;  // empty if all are alike

  i32 colour(i64 arc) const { return colours.empty() ? 0 : colours[arc]; }
};

// An undirected graph has one side, and a directed one two. Only vertices of one colour may be exchanged.
struct Coloured {
  std::vector<ColouredArcs> sides;
  std::span<const i64> colours;

  size_t order() const { return colours.size(); }
};

// For each vertex, the least one with which it can be swapped while all others stay.
Buffer<i32> least_twins(const Coloured& graph);

// Permutations, one after another, that generate automorphisms. The search ends after about `most_work` steps.
// All but the last `most_generators` - 1 are multiplied into one.
Buffer<i32> find_generators(const Coloured& graph, double most_work, size_t most_generators);

// For each vertex, the least one in its orbit.
Buffer<i32> least_in_orbits(std::span<const i32> generators, size_t order);

}  // namespace halves::symmetry
