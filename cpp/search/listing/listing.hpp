// Search trees whose complete nodes are the structures of a constrained problem, each once.
//
// A choice below the number of parts (edges or members) takes that part. The rest stand for the vertices, where a route
// starts, or for the elements, which get no more members.
#pragma once

#include <memory>

#include "core/ring.hpp"
#include "core/rows.hpp"
#include "core/share.hpp"
#include "search/tree.hpp"

namespace halves::search {

inline constexpr u64 kStepsPerNode = 10;

// What both kinds of tree ask of the parts.
struct Limits {
  i32 low, high;                    // their number
  std::span<const u64> cost_words;  // two for each part, and then two for the most that they may sum to; or none

  bool has_costs() const { return !cost_words.empty(); }
  u128 cost(size_t part) const { return has_costs() ? u128(cost_words[2 * part + 1]) << 64 | cost_words[2 * part] : 0; }
  u128 budget() const { return cost(cost_words.size() / 2 - 1); }
};

enum class Per { kTotal, kVertex, kEdge, kStart, kPair };

struct Routes {
  Rows outgoing, incoming;          // the edges at each vertex; loops and parallel edges are allowed
  std::span<const i32> ends;        // of each edge, by exclusive or
  Rows chords;                      // each vertex's neighbours, once for each edge; no rows unless routes are chordless
  std::span<const i32> starts;      // a cycle begins at the first of these that it holds
  std::span<const i32> targets;     // of paths
  std::span<const i32> required;    // vertices
  std::span<const i32> edge_marks;  // of each edge, or −1: a route must hold an edge with each mark
  bool closed, once;                // cycles, not paths; a route and its reverse are one
  Per per;
};

struct Selections {
  Rows members;                      // an empty one is never taken
  std::span<const i32> colours;      // for each element of each member, or 0
  std::span<const i32> least, most;  // members that hold each element; those that agree on a colour are as one
};

std::unique_ptr<Tree> tree_of(const Routes& routes, Limits limits);
std::unique_ptr<Tree> tree_of(const Selections& selections, Limits limits);

// A row of `keys` entries for each size from `low` on, or one row for all sizes.
struct Layout {
  i32 low;
  size_t rows, keys;
};

// The weight of a share of the structures. The nodes at `depth` are dealt out by a hash, since pruning depends on what
// was walked before. Those above belong to the first share.
std::vector<u64> count_by_listing(Tree& tree, Weights weights, size_t depth, Share share, Layout layout,
                                  Modulus modulus);

}  // namespace halves::search
