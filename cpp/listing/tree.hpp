// A search tree whose complete nodes are the structures of a constrained problem, each once.
#pragma once

#include <memory>
#include <vector>

#include "core/rows.hpp"

namespace halves::listing {

// A choice below the number of parts (edges or members) takes that part. The rest stand for the vertices, where a route
// starts, or for the elements, which get no more members.
class Tree {
 public:
  virtual ~Tree() = default;

  // The choices at the present node, in an order that depends on the node alone. Some that lead nowhere are left out.
  virtual void branch(std::vector<i32>& choices) = 0;
  virtual void take(i32 choice) = 0;
  virtual void undo() = 0;
  virtual bool is_complete() const = 0;

  // Nodes of one level have about as much left to choose, so a sample of them can stand for all.
  virtual size_t level() const { return taken.size(); }
  // The entries of a census that the present structure adds to.
  virtual void list_keys(std::vector<i64>& keys) const { keys.push_back(0); }

  std::vector<i32> taken;
  i32 size = 0;   // the parts among them
  u64 steps = 0;  // of work so far
  // If asked to, a tree of routes guesses at each `branch` how many ways there are through the free vertices.
  bool measures_room = false;
  double log_room = 0;
};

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

}  // namespace halves::listing
