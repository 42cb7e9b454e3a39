// The search for a decomposition: an order of the elements, the tree that eliminates them in that order, and rotations
// that improve the tree. Each part reports its work, in about the time of a few instructions.
#pragma once

#include "core/buffer.hpp"
#include "core/rows.hpp"

namespace halves::frontier {

// The logarithm of the number of states, and of the pairs of states that suit each other.
struct Model {
  double once, often;   // for an open element that lies in one leaf of the subtree, or in more
  double forgotten;     // what each forgotten element takes from the leaves' freedom, which also bounds the states
  double met, closing;  // what an element of both sides takes from the pairs, if it stays open or is forgotten
  double state;         // what a new state costs, in moves
};

// Two elements are neighbours if they share a leaf.
struct Neighbours {
  Rows rows;
  std::span<const double> relevance;  // of each element, from 0 to 1
  // None, unless twins are to be one class: for each arc a hash of its weights, or 0 if it is a wire.
  std::span<const i32> tags;
};

struct Order {
  Buffer<i32> elements;
  double score;  // about the logarithm of the states at all cuts
  u64 work;
};

// An order of small vertex separation. It begins with `prefix`, and grows from its neighbours. Then, `rounds` times,
// each element moves to a good place nearby. With no rounds the order is breadth first.
Order sweep_order(Neighbours graph, Model model, std::span<const i32> prefix, u32 seed, i32 rounds, u64 most_work);

// An elimination order by least fill-in, with random ties. It is empty if some bag would be wider than `most_width`.
Order least_fill_order(Rows neighbours, u32 seed, size_t most_width);

struct Tree {
  Buffer<i32> children;  // the heavy and the light one of each join; the joins of a heavy path come in a row
  double score;          // about the logarithm of the moves
  u64 work;
};

// `freedoms` holds the logarithm of each leaf's options. The tree is empty if it would be wider than `most_width`.
Tree eliminated(Rows scopes, std::span<const double> freedoms, Model model, std::span<const i32> order,
                size_t most_width);

// Anneals a tree for about this much work, from this temperature down, and gives the best that was seen.
Tree annealed(Rows scopes, std::span<const double> freedoms, Model model, std::span<const i32> children, u32 seed,
              double heat, u64 most_work);

}  // namespace halves::frontier
