// What is done with a search tree: its structures are counted, or it is probed.
#pragma once

#include "core/buffer.hpp"
#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/share.hpp"
#include "listing/tree.hpp"

namespace halves::listing {

inline constexpr u64 kStepsPerNode = 10, kStepsPerPoll = 1 << 17;

// Depth first, from the present node. `visit(state, choices, descend)` calls `descend(choice, state)` for the children
// that it wants, from the last to the first, and returns whether to go on.
template <class State>
void walk(Tree& tree, State root, Control& control, auto visit) {
  struct Pending {
    i32 choice;
    u32 depth;
    State state;
  };
  Buffer<Pending> stack;
  std::vector<i32> choices;
  auto descend = [&](i32 choice, State state) { stack.push_back({choice, u32(tree.taken.size()), state}); };
  u64 next_poll = 0;
  for (State state = root;; stack.pop_back()) {
    if ((tree.steps += kStepsPerNode) >= next_poll) control.poll(), next_poll = tree.steps + kStepsPerPoll;
    choices.clear();
    tree.branch(choices);
    if (!visit(state, choices, descend) || stack.empty()) return;
    while (tree.taken.size() > stack.back().depth) tree.undo();
    tree.take(stack.back().choice);
    state = stack.back().state;
  }
}

// A row of `keys` entries for each size from `low` on, or one row for all sizes.
struct Layout {
  i32 low;
  size_t rows, keys;
};

// The weight of a share of the structures. The nodes at `depth` are dealt out by a hash, since pruning depends on what
// was walked before. Those above belong to the first share.
std::vector<u64> count(Tree& tree, Weights weights, size_t depth, Share share, Layout layout, Modulus modulus,
                       Control& control);

// Numbers that may be vast are natural logarithms here.
struct Probe {
  std::span<const double> log_weights;  // the size of each choice's weight
  std::span<const i32> signs;
  std::span<const double> log_tilts;   // what each choice is thought to be worth; only the variance depends on them
  std::span<const double> log_levels;  // the tilted weight of each level, as far as it is known
  bool measures_room;                  // whether a node is worth more for the room that it leaves
  double population;                   // about how many nodes of each level to visit; 0 for all
  u64 seed;
  u64 most_steps, most_found;  // it gives up after these
  // Structures take up places in a row, one each, or if `log_unit` is finite more than their weight in that unit.
  std::span<const u64> picks;  // places, in rising order
  double log_unit;
};

struct Findings {
  std::vector<double> log_positive, log_negative;  // unbiased estimates of the structures' weight, by size
  std::vector<double> log_levels;
  std::vector<double> nodes;  // an estimate for each depth
  double all_steps = 0;       // an estimate for the whole tree
  u64 steps = 0, found = 0, places = 0;
  bool is_whole = true;                                  // no node was left out
  std::vector<std::pair<std::vector<i32>, u64>> picked;  // the choices of each, and how many places it has
};

Findings probe(Tree& tree, const Probe& probe, Control& control);

// The weight of the pairs of half paths that leave one of the middles, one in each tree, share no other vertex, and
// keep within the budget together. The budget is below 2^63, and a prime below 2^31.
u64 join_within_cost(const Routes& back, Limits back_limits, const Routes& forth, Limits forth_limits,
                     std::span<const i32> middles, Weights weights, Modulus modulus, Control& control);

}  // namespace halves::listing
