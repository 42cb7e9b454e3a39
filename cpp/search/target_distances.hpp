#pragma once

#include <algorithm>

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "search/backtracking.hpp"

namespace halves::search {

// A quick test that spares most roots of cycles in a thin graph the search for distances.
template <class Open>
bool can_be_reached(const SearchTree& tree, i32 target, Open open) {
  // An undirected cycle leaves its start by one neighbour and returns by another.
  return tree.target != kBackToStart || std::ranges::count_if(tree.outgoing[target], open) > tree.plain;
}

// For each vertex, a lower bound on the steps from it to a vertex that has an arc to the target.
class TargetDistances {
 public:
  explicit TargetDistances(const SearchTree& tree)
      : tree_(tree),
        // A cycle's first half can't stray too far, so only its second half needs the distances.
        horizon_(tree.target == kNoTarget      ? 0
                 : tree.target == kBackToStart ? (tree.steps + 1) / 2
                                               : tree.steps + 1),
        distance_(tree.room.size(), horizon_) {}

  i32 operator[](i32 vertex) const { return distance_[vertex]; }

  // Searches backwards from the target through the vertices that are `open`. Returns the arcs that it scanned.
  template <class Open>
  size_t aim(i32 target, Open open) {
    for (i32 vertex : seen_) distance_[vertex] = horizon_;
    seen_.clear();
    size_t scanned = 0;
    auto spread = [&](i32 from, i32 distance) {
      if (distance >= horizon_) return;
      pacer_.spend(1 + tree_.incoming[from].size());
      scanned += tree_.incoming[from].size();
      for (i32 vertex : tree_.incoming[from]) {
        if (distance_[vertex] < horizon_ || !open(vertex)) continue;
        distance_[vertex] = distance;
        seen_.push_back(vertex);
      }
    };
    spread(target, 0);
    for (size_t next = 0; next < seen_.size(); next++) spread(seen_[next], distance_[seen_[next]] + 1);
    return scanned;
  }

 private:
  const SearchTree& tree_;
  PlanningPacer pacer_;
  i32 horizon_;
  Buffer<i32> distance_, seen_;
};

}  // namespace halves::search
