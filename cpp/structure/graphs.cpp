#include "structure/graphs.hpp"

#include <algorithm>

#include "core/unions.hpp"

namespace halves::structure {
namespace {

// The depth-first search that both of Tarjan's algorithms share. `low` is the earliest unsettled vertex that a
// subtree has an arc to.
class LowSearch {
 public:
  explicit LowSearch(Rows arcs) : arcs_(arcs), sites_(arcs.size()) {}

  // Calls `leave(vertex, parent, depth)` for each new vertex when its subtree is done. The root's parent is -1.
  template <class Leave>
  void grow(i32 root, Leave leave) {
    if (sites_[root].time) return;
    enter(root);
    while (!path_.empty()) {
      auto& [vertex, arc] = path_.back();
      if (arc == arcs_.starts[vertex + 1]) {
        i32 done = vertex;
        path_.pop_back();
        i32 parent = path_.empty() ? -1 : path_.back().first;
        if (parent >= 0) sites_[parent].low = std::min(low(parent), low(done));
        leave(done, parent, i32(path_.size()));
      } else if (i32 next = arcs_.items[arc++]; sites_[next].time) {
        sites_[vertex].low = std::min(low(vertex), time(next));
      } else {
        enter(next);
      }
    }
  }

  i32 time(i32 vertex) const { return sites_[vertex].time; }
  i32 low(i32 vertex) const { return sites_[vertex].low; }

  // Calls `take` for `first`, and for each unsettled vertex that was entered after it.
  template <class Take>
  void settle(i32 first, Take take) {
    for (i32 vertex = -1; vertex != first; unsettled_.pop_back()) {
      take(vertex = unsettled_.back());
      pacer_.spend(1 + arcs_[vertex].size());
      sites_[vertex].time = INT32_MAX;
    }
  }

 private:
  struct Site {
    i32 time = 0, low = 0;
  };

  void enter(i32 vertex) {
    clock_++, pacer_.spend(1 + arcs_[vertex].size());
    sites_[vertex] = {clock_, clock_};
    path_.emplace_back(vertex, arcs_.starts[vertex]);
    unsettled_.push_back(vertex);
  }

  Rows arcs_;
  PlanningPacer pacer_;
  Buffer<Site> sites_;
  Buffer<std::pair<i32, i64>> path_;
  Buffer<i32> unsettled_;
  i32 clock_ = 0;
};

}  // namespace

Buffer<i32> distances(Rows arcs, std::span<const i32> starts, i32 barrier, i32 limit) {
  Buffer<i32> distance(arcs.size(), limit + 1), queue(starts.begin(), starts.end());
  PlanningPacer pacer;
  for (i32 start : starts) distance[start] = 0;
  for (size_t next = 0; next < queue.size() && distance[queue[next]] < limit; next++) {
    if (queue[next] == barrier) continue;
    pacer.spend(1 + arcs[queue[next]].size());
    for (i32 neighbour : arcs[queue[next]]) {
      if (distance[neighbour] <= limit) continue;
      distance[neighbour] = distance[queue[next]] + 1;
      queue.push_back(neighbour);
    }
  }
  return distance;
}

Buffer<i32> least_connected(size_t order, std::span<const i32> tails, std::span<const i32> heads) {
  Unions unions(order);
  PlanningPacer pacer;
  for (size_t edge = 0; edge < tails.size(); edge++) pacer.spend(1), unions.join(tails[edge], heads[edge]);
  return unions.all_least();
}

StrongComponents strong_components(Rows arcs) {
  StrongComponents result{Buffer<i32>(arcs.size(), -1)};
  Buffer<i32> most_from;  // for each component, the most vertices along a walk that starts in it
  LowSearch search(arcs);
  for (size_t root = 0; root < arcs.size(); root++) {
    search.grow(root, [&](i32 first, i32, i32) {
      if (search.low(first) < search.time(first)) return;
      i32 label = most_from.size(), size = 0, beyond = 0;
      search.settle(first, [&](i32 vertex) {
        result.labels[vertex] = label;
        size++;
        for (i32 next : arcs[vertex]) {
          if (i32 other = result.labels[next]; other >= 0 && other < label) beyond = std::max(beyond, most_from[other]);
        }
      });
      most_from.push_back(size + beyond);
      result.most_vertices = std::max(result.most_vertices, size + beyond);
    });
  }
  return result;
}

Forest block_forest(Rows edges, i32 root) {
  const i32 order = edges.size();
  Forest forest{Buffer<i32>(order), Buffer<i32>(order), Buffer<i32>(order, order), {}};
  LowSearch search(edges);
  for (i32 next = 0; next <= order; root = next++) {
    search.grow(root, [&](i32 first, i32 parent, i32 depth) {
      forest.roots[first] = root;
      forest.depths[first] = depth;
      if (parent < 0 || search.low(first) < search.time(parent)) return;
      search.settle(first, [&](i32 vertex) { forest.homes[vertex] = forest.tops.size(); });
      forest.tops.push_back(parent);
    });
  }
  return forest;
}

Buffer<i64> heaviest_chains(Rows members, std::span<const i32> tops, std::span<const i64> costs, size_t order) {
  Buffer<i64> below(order), chains;
  i64 heaviest = 0;
  PlanningPacer pacer;
  for (size_t block = 0; block < tops.size(); block++) {
    pacer.spend(members[block].size());
    i64 first = 0, second = 0, &top = below[tops[block]];
    for (i32 member : members[block]) {
      second = std::max(second, std::min(first, below[member]));
      first = std::max(first, below[member]);
    }
    chains.push_back(costs[block] + first);
    heaviest = std::max(heaviest, chains.back() + std::max(second, top));
    top = std::max(top, chains.back());
  }
  chains.push_back(heaviest);
  return chains;
}

}  // namespace halves::structure
