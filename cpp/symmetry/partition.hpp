// An ordered partition of the vertices, which colour refinement splits and `undo` joins again.
#pragma once

#include "symmetry/symmetry.hpp"

namespace halves::symmetry {

// A cell is a run of `order()`, and is known by the position where it starts. Splits depend on positions and colours
// alone, so two vertices that an automorphism exchanges give the same splits when they are singled out.
class Partition {
 public:
  struct Split {
    i32 cell, parent;
    u64 key;
    bool operator==(const Split&) const = default;
  };

  // The coarsest partition in which the vertices of a cell have the same colour, and the same arcs to each cell.
  // Work past `most_work` is left undone.
  Partition(const Coloured& graph, double most_work);

  // Gives the vertex a cell of its own, and refines. If there is a `model`, stops as soon as the splits differ from
  // it, and says whether they are the same.
  bool single_out(i32 vertex, std::span<const Split> model = {});

  void undo(size_t splits_left);

  const Buffer<i32>& order() const { return order_; }
  const Buffer<Split>& splits() const { return splits_; }
  i32 size(i32 cell) const { return size_[cell]; }
  double work() const { return work_; }
  void spend(size_t steps) { work_ += steps, pacer_.spend(steps); }
  bool is_spent() const { return work_ > most_work_; }

 private:
  void touch(i32 vertex, u64 key);
  void touch_neighbours(i32 cell);
  void split(i32 cell);
  void enqueue(i32 cell);
  bool refine(std::span<const Split> model);

  const Coloured& graph_;
  const double most_work_;
  double work_ = 0;
  PlanningPacer pacer_;
  Buffer<i32> order_, position_, cell_of_;
  Buffer<i32> size_, touched_;  // by cell; its touched vertices stand at its end
  Buffer<u64> keys_;
  Buffer<i32> touched_cells_, queue_, splitter_;
  Buffer<bool> is_queued_;
  Buffer<Split> splits_;
};

}  // namespace halves::symmetry
