// The part of the graph around one batch of roots, numbered by distance. All of a program's instructions share it.
#pragma once

#include <array>

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "walks/walks.hpp"

namespace halves::walks {

constexpr i32 kAhead = 12;  // how far loops prefetch

// The edges whose ends' distances have one sum. Each stands once, in a run of those from one row, the nearer end.
struct Edges {
  struct Run {
    i32 row, end;
  };
  struct Link {
    i32 row, arc;  // of the other end, and to it
  };
  Buffer<Run> runs;
  Buffer<Link> links;
  size_t size = 0;

  void clear() { runs.clear(), size = 0; }
  Link* room_for(size_t more) {
    if (links.size() < size + more + kAhead) links.resize((size + more) * 3 / 2 + kAhead);
    return links.data() + size;
  }
  void close_run(i32 row, const Link* end) {
    if (end > links.data() + size) runs.push_back({row, i32(size = end - links.data())});
  }
};

class Ball {
 public:
  static constexpr i32 kMostReach = 11;

  // An arc from a root to a vertex at distance 1.
  struct Spoke {
    i32 row, lane, arc;
  };

  Ball(const Graph& graph, const Pass& pass);
  static size_t batches(const Pass& pass) { return (pass.roots.size() + kLanes - 1) / kLanes; }
  void move_to(size_t batch);

  size_t lanes = 0, scanned = 0;
  std::array<std::array<i32, kLanes>, 3> sites{};
  std::array<i32, kLanes> limits{};                 // each lane's vertices lie below this one
  std::array<size_t, kMostReach / 2 + 2> within{};  // rows, by radius
  Buffer<i32> vertices, row_of;                     // the latter is -1 outside
  std::array<Buffer<Spoke>, 2> spokes;
  std::array<Edges, kMostReach + 1> edges;

 private:
  void add_root(size_t lane, i32 root);
  void add_spoke(size_t site, size_t lane, i64 at);
  void add_edges_from(size_t distance);

  const Graph& graph_;
  const Pass& pass_;
  PlanningPacer pacer_;
  size_t size_ = 0;
  i32 marked_ = -1;
  Buffer<i32> marks_;  // where each vertex stands among the neighbours of `marked_`, if it is one
};

}  // namespace halves::walks
