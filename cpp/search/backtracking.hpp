// Backtracking over paths and cycles: see halves.methods.search.backtracking.
#pragma once

#include <vector>

#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/rows.hpp"
#include "core/share.hpp"
#include "search/sampler.hpp"

namespace halves::search {

constexpr i32 kNoTarget = -1;
constexpr i32 kBackToStart = -2;

// A vertex here stands for a class of `room` twins, and has a loop if they are adjacent.
struct SearchTree {
  Rows outgoing, incoming;
  bool plain;                   // undirected, with no weights and no twins
  std::span<const i32> room;    // how often a path may visit each vertex
  std::span<const i32> starts;  // for cycles, each is taken out of the graph after its turn
  i32 target;                   // a vertex with no room, or one of the two constants
  i32 steps;                    // the most edges of a path, not counting the one that reaches a target
  i32 lead;                     // the depth at which `copies` replaces `room` as a factor, or -1
  std::span<const i32> copies;  // how many vertices each one stands for, by symmetry
};

// The weight of the share's paths for each number of steps.
std::vector<u128> count_by_backtracking(const SearchTree& tree, Weights outgoing, Weights incoming, Subtrees share,
                                        Modulus modulus, Control& control);

// One probe with this population. The root's children are the starts, and a step is an arc that is scanned.
Levels probe_tree(const SearchTree& tree, double population);

}  // namespace halves::search
