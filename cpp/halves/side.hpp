// One side of a path or cycle: which half paths leave a vertex.
#pragma once

#include <bit>

#include "core/rows.hpp"
#include "core/share.hpp"

namespace halves {

// A group of automorphisms, without its identity. Those that fix the start and a half path vertex by vertex map the
// other side to itself, so of the next vertices that they permute, one can stand for all.
struct Symmetry {
  std::span<const i32> images;        // a row for each automorphism, at most 64
  std::span<const u64> fixers;        // for each vertex, a bit for each automorphism that fixes it
  std::span<const u64> start_fixers;  // the same, or 0 at a start where the other side uses them; may be empty

  // For how many vertices this one stands under these automorphisms: 0 unless it is the least of its orbit.
  u64 orbit_size(i32 vertex, u64 group) const {
    for (u64 rest = group; rest; rest &= rest - 1) {
      if (images[std::countr_zero(rest) * fixers.size() + vertex] < vertex) return 0;
    }
    return (std::popcount(group) + 1) / (std::popcount(group & fixers[vertex]) + 1);
  }
};

// Paths of `steps` arcs from some start.
struct Side {
  Arcs first, inner, last;  // fewer first or last arcs make each whole path arise only once
  u32 steps;
  bool only_above;  // keep to the vertices above the start
  // If not empty: one more arc must lead to a goal. It weighs `closing[v]`, and v is `distance[v]` from any such arc.
  std::span<const i32> distance;
  Weights closing;
  Symmetry symmetry;

  const Arcs& arcs_for(u32 step) const { return step == 1 ? first : step == steps ? last : inner; }
  bool can_finish(i32 vertex, u32 steps_left) const { return distance.empty() || u32(distance[vertex]) <= steps_left; }
};

}  // namespace halves
