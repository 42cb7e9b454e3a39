// Knuth's estimate of a search tree: a sampled node stands for as many as the inverse of its chance.
//
// A lone random branch mostly dies in a dead end and misses the bulk of the tree. So this goes through the tree itself,
// and keeps a node with a chance in proportion to its share of what has been seen at its depth. Every depth that has
// nodes then has samples, and a small tree is measured exactly.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "search/backtracking.hpp"
#include "search/target_distances.hpp"

namespace halves::search {
namespace {

constexpr double kHopeless = 1e23;  // arcs of one depth: millions of years, so that what lies deeper can't matter
constexpr double kFewestSamples = 2;

class Prober {
 public:
  Prober(const SearchTree& tree, double samples)
      : tree_(tree),
        samples_(std::max(samples, kFewestSamples)),
        distances_(tree),
        room_(tree.room.begin(), tree.room.end()),
        is_ending_(room_.size(), tree.target == kNoTarget),
        open_endings_(tree.target == kNoTarget ? INT32_MAX : 0) {}

  Levels estimate() {
    if (tree_.target >= 0) aim(tree_.target);
    for (i32 start : tree_.starts) {
      if (double nodes = 1; is_sampled(start, 0, nodes)) {
        if (tree_.target == kBackToStart) levels_.arcs[0] += nodes * aim(start);
        explore(start, nodes);
        if (tree_.target == kBackToStart) stop_aiming(start);
      }
      if (tree_.target == kBackToStart) room_[start]--;
    }
    return levels_;
  }

 private:
  struct Frame {
    double nodes;
    i64 arc;
    i32 vertex;
  };

  size_t aim(i32 target) {
    auto is_open = [&](i32 vertex) { return room_[vertex] > 0; };
    if (!can_be_reached(tree_, target, is_open)) return 0;
    size_t scanned = 0;
    for (i32 vertex : tree_.incoming[target]) {
      is_ending_[vertex] = true;
      open_endings_ += room_[vertex];
      if (is_open(vertex)) scanned += 2 * tree_.incoming[vertex].size();
    }
    return scanned + kDistanceCost * distances_.aim(target, is_open);
  }

  void stop_aiming(i32 target) {
    for (i32 vertex : tree_.incoming[target]) is_ending_[vertex] = false;
    open_endings_ = 0;
  }

  bool has_children(i32 vertex, i32 depth) const {
    return depth + 2 < tree_.steps && open_endings_ > is_ending_[vertex];
  }

  // Records a node that stands for `nodes` others. If it is to be explored, raises that to cover those that are not.
  bool is_sampled(i32 vertex, size_t depth, double& nodes) {
    pacer_.spend(1);
    if (depth >= hopeless_depth_ || (i32(depth) == tree_.lead && !tree_.copies[vertex])) return false;
    if (depth == credit_.size()) {
      levels_.nodes.push_back(0), levels_.arcs.push_back(0);
      // Evenly spread starts keep the chances fair in a deep tree, where each depth has only a few draws.
      credit_.push_back(std::fmod(0.5 + depth * std::numbers::phi, 1));
    }
    // A node's arcs are the best cheap guess at the size of its subtree.
    double arcs = nodes * (tree_.outgoing[vertex].size() + 1);
    levels_.nodes[depth] += nodes;
    levels_.arcs[depth] += arcs;
    if (levels_.arcs[depth] > kHopeless) hopeless_depth_ = depth, samples_ = kFewestSamples;
    double chance = samples_ * arcs / levels_.arcs[depth];
    if (chance > 0.5) return true;
    if ((credit_[depth] += chance) < 1) return false;
    credit_[depth]--;
    nodes /= chance;
    return true;
  }

  void change_room(i32 vertex, i32 change) {
    room_[vertex] += change;
    open_endings_ += change * is_ending_[vertex];
  }

  void explore(i32 start, double nodes) {
    auto arrive = [&](i32 vertex, double nodes) {
      if (!has_children(vertex, stack_.size())) return;
      change_room(vertex, -1), pacer_.spend(tree_.outgoing[vertex].size());
      stack_.push_back({nodes, tree_.outgoing.starts[vertex], vertex});
    };
    for (arrive(start, nodes); !stack_.empty();) {
      Frame& top = stack_.back();
      if (top.arc == tree_.outgoing.starts[top.vertex + 1]) {
        change_room(top.vertex, 1);
        stack_.pop_back();
        continue;
      }
      i32 next = tree_.outgoing.items[top.arc++], depth = stack_.size();
      nodes = top.nodes;
      if (room_[next] && distances_[next] <= tree_.steps - depth && is_sampled(next, depth, nodes)) arrive(next, nodes);
    }
  }

  static constexpr size_t kDistanceCost = 3;  // of an arc in a breadth-first search, against one in the tree

  const SearchTree& tree_;
  double samples_;
  PlanningPacer pacer_;
  TargetDistances distances_;
  Buffer<i32> room_;
  Buffer<bool> is_ending_;
  Buffer<Frame> stack_;
  Buffer<double> credit_;  // chances add up, and each whole one takes a sample: steadier than drawing lots
  Levels levels_;
  i64 open_endings_;
  size_t hopeless_depth_ = SIZE_MAX;
};

}  // namespace

Levels probe_tree(const SearchTree& tree, double samples) { return Prober(tree, samples).estimate(); }

}  // namespace halves::search
