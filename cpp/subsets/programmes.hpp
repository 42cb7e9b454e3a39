// The paper's undivided dynamic programmes: see halves.methods.subsets.
// Each has a dense form for a small universe, which is threaded, and a sparse one for any universe, which is sliced.
#pragma once

#include <vector>

#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/rows.hpp"

namespace halves::subsets {

constexpr i32 kMostDenseVertices = 63;
constexpr i32 kMostDenseElements = 32;
constexpr i32 kNowhere = -1;
constexpr i32 kBackToStart = -2;

// The results are indexed by size, and are complete from `low` to `high`.
struct Sizes {
  i32 low, high;
};

// The items from `first` up to `end`.
struct Range {
  i64 first, end;
};

// Paths from `source` through some of the vertices `inner` to `target`. Either end may be kNowhere, and they may be
// one vertex. The size of a path is its number of inner vertices.
std::vector<u128> dense_paths(Arcs arcs, std::span<const i32> inner, i32 source, i32 target, Sizes sizes,
                              Modulus modulus, Control& control);

// Paths that begin with one of the arcs `seeds`, and end with a step to `target` unless it is kNowhere. With
// kBackToStart they stay below their first vertex. The size of a path is its number of steps before that last one.
std::vector<u128> sparse_paths(Arcs arcs, Range seeds, i32 target, i32 high, Modulus modulus, Control& control);

// Packings of `members`, which are in the order of their bit masks.
std::vector<u128> dense_packings(Rows members, Weights weights, Sizes sizes, Modulus modulus, Control& control);

// Packings of `members`, which are in the order of their top elements, whose first member is one of `seeds`.
std::vector<u128> sparse_packings(Rows members, Weights weights, Range seeds, i32 high, Modulus modulus,
                                  Control& control);

}  // namespace halves::subsets
