// How a graph hangs together: see halves.structure. All in linear time, and without recursion.
#pragma once

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "core/rows.hpp"

namespace halves::structure {

// The fewest arcs from `starts` to each vertex without going on from `barrier`, or `limit` + 1 if that is more.
Buffer<i32> distances(Rows arcs, std::span<const i32> starts, i32 barrier, i32 limit);

// For each vertex, the least one that these edges join it to.
Buffer<i32> least_connected(size_t order, std::span<const i32> tails, std::span<const i32> heads);

struct StrongComponents {
  Buffer<i32> labels;
  i32 most_vertices = 0;  // in the components along one walk
};

StrongComponents strong_components(Rows arcs);

// A depth-first forest and its blocks, numbered so that each comes before the one that it hangs from.
struct Forest {
  Buffer<i32> roots, depths;  // of each vertex
  Buffer<i32> homes;          // the block in which a vertex is not the top; for a root, the number of vertices
  Buffer<i32> tops;           // each block's vertex nearest to the root
};

// `edges` lists each edge at both its ends. The first tree grows from `root`.
Forest block_forest(Rows edges, i32 root);

// The greatest total cost of the blocks along a path that goes down from each block's top, and last along any path.
Buffer<i64> heaviest_chains(Rows members, std::span<const i32> tops, std::span<const i64> costs, size_t order);

}  // namespace halves::structure
