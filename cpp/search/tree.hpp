// A search tree, as the sampler and the listing see it.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/buffer.hpp"
#include "core/pacer.hpp"

namespace halves::search {

class Tree {
 public:
  virtual ~Tree() = default;

  // The choices at the present node. Some that lead nowhere are left out.
  virtual void branch(std::vector<i32>& choices) = 0;
  virtual void take(i32 choice) = 0;
  virtual void undo() = 0;

  // Nodes of one level have about as much left to choose, so a sample of them can stand for all. No path from the root
  // comes back to a level.
  virtual size_t level() const { return taken.size(); }
  // For each choice of the present node, a guess at what lies behind it, against what lies behind the node.
  virtual void guess(std::span<const i32>, std::span<double> tilts) const { std::ranges::fill(tilts, 1); }

  virtual bool is_complete() const { return false; }
  // The entries of a census that the present structure adds to.
  virtual void list_keys(std::vector<i64>& keys) const { keys.push_back(0); }

  std::vector<i32> taken;
  i32 size = 0;       // the parts among them
  u64 steps = 0;      // of work so far
  double stride = 1;  // the children that each of the present choices stands for
  // If asked to, a tree of routes guesses at each `branch` how many ways there are through the free vertices.
  bool measures_room = false;
  double log_room = 0;
  bool is_sampled = false;  // then what a node offers must not depend on which deeper nodes were visited
};

// Depth first, from the present node and back to it. `visit(state, choices, descend)` calls `descend(choice, state)`
// for the children that it wants, and returns whether to go on.
template <class State>
void walk(Tree& tree, State root, auto visit) {
  struct Pending {
    i32 choice;
    u32 depth;
    State state;
  };
  Buffer<Pending> stack;
  std::vector<i32> choices;
  auto descend = [&](i32 choice, State state) { stack.push_back({choice, u32(tree.taken.size()), state}); };
  const size_t top = tree.taken.size();
  u64 steps = tree.steps;
  PlanningPacer pacer;
  for (State state = root;; stack.pop_back()) {
    pacer.spend(tree.steps - steps + choices.size() + 1), steps = tree.steps;
    choices.clear();
    tree.branch(choices);
    const size_t earlier = stack.size();
    if (!visit(state, choices, descend) || stack.empty()) break;
    std::reverse(stack.begin() + earlier, stack.end());
    while (tree.taken.size() > stack.back().depth) tree.undo();
    tree.take(stack.back().choice);
    state = stack.back().state;
  }
  while (tree.taken.size() > top) tree.undo();
}

}  // namespace halves::search
