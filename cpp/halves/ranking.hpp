#pragma once

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "halves/side.hpp"
#include "join/listed_sum.hpp"

namespace halves {

// Numbers the vertices near a start as elements for the kernel: first those on which two halves could clash, commonest
// first. Its cost follows the neighbourhood, not the graph.
//
// A vertex that both sides can enter from one neighbour only is no such element: halves that share it share that
// neighbour too. In a sparse graph that leaves out most vertices.
class Ranking {
 public:
  explicit Ranking(size_t order) : local_(order), rank_(order) {}

  // Returns false if a side has no half path.
  bool rank(i32 start, const Side& a, const Side& b);

  // 0 for a vertex that no half path may enter.
  const u32* ranks() const { return rank_.data(); }
  i32 vertex(u32 rank) const { return i32(order_[rank - 1]); }
  u32 shared() const { return shared_; }
  Terms terms(Share share) const;  // ranges of the shared elements that cost about the same
  u32 universe() const { return order_.size(); }

 private:
  static constexpr i32 kMany = -1;

  struct Near {
    i32 vertex;
    i32 gate;  // the one vertex that it is entered from, or kMany
    u32 last_visit;
    float uses[2], onward;
  };
  struct Visit {
    u32 near;
    float walks, onward;
  };

  bool walk_out(i32 start, const Side& side);
  void prefetch(Rows neighbours, std::span<const Visit> visits);
  void credit_uses(const Side& side, int which);
  std::span<Visit> visits_at(u32 level);
  void rescale(u32 level, float Visit::* field);

  Buffer<u32> local_;  // the index in `near_`, whose entry 0 stands for every vertex that is not near
  Buffer<u32> rank_;
  Buffer<Near> near_;
  Buffer<Visit> visits_;
  Buffer<u32> level_ends_;
  Buffer<u64> order_;
  u32 shared_ = 0;
  Pacer<1 << 17> pacer_;
};

}  // namespace halves
