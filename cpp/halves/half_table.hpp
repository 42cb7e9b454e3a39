// The halves of one side for all middle vertices: each is a stem and an end, from which an arc leads to the middle.
#pragma once

#include <numeric>

#include "halves/half_paths.hpp"
#include "join/vector_sum.hpp"

namespace halves {

// Rows of weighted links. They outlive the slice that makes them, so they are no Buffers.
struct Links {
  std::vector<size_t> starts = {0};
  std::vector<Link> links;

  void end_row() { starts.push_back(links.size()); }
  std::span<const Link> operator[](size_t row) const {
    return {links.data() + starts[row], links.data() + starts[row + 1]};
  }

  Links transposed(size_t columns, Control& control) const {
    Links out{std::vector<size_t>(columns + 2), std::vector<Link>(links.size())};
    for (Link link : links) out.starts[link.to + 2]++;
    std::partial_sum(out.starts.begin(), out.starts.end(), out.starts.begin());
    for (u32 row = 0; row + 1 < starts.size(); row++) {
      control.poll();
      for (Link link : (*this)[row]) out.links[out.starts[link.to + 1]++] = {row, link.weight};
    }
    out.starts.pop_back();
    return out;
  }
};

// Vertex v is the element v + 1, and has the lane v.
template <class Set>
class HalfTable {
 public:
  HalfTable(const Side& side, JoinSpace& space) : order_(side.inner.neighbours.size()), matrix_(order_ * blocks()) {
    Buffer<u32> ranks(order_);
    std::iota(ranks.begin(), ranks.end(), 1);
    HalfPaths<Set>(space, Modulus(), ranks.data()).list(0, side, [&](const Set& stem, Ends<Set> ends) {
      for (const auto& end : ends) ends_.links.push_back({u32(end.vertex), i32(end.weight)});
      stems_.push_back(stem), ends_.end_row();
      if (bytes() > space.control.spare() || stems_.size() >> 32) throw std::bad_alloc();
    });
    stems_by_end_ = ends_.transposed(order_, space.control);
    for (size_t from = 0; from < order_; from++) {
      for (i64 arc = side.inner.neighbours.starts[from]; i32 to : side.inner.neighbours[from]) {
        lanes_of(&matrix_[from * blocks()])[to] = i32(side.inner.weights[arc++]);
      }
    }
  }

  size_t blocks() const { return (order_ + Block::kLanes - 1) / Block::kLanes; }
  size_t bytes() const {
    return 2 * ends_.links.size() * sizeof(Link) + stems_.size() * (sizeof(Set) + sizeof(size_t));
  }
  size_t halves_per_vertex() const { return ends_.links.size() / order_; }

  // Calls `visit(stem, end)` for the halves that hold the element, or for all if it is 0.
  template <class Visit>
  void for_each_with(u32 element, Control& control, Visit visit) const {
    for (size_t stem = 0; stem < stems_.size(); stem++) {
      if (!stems_[stem].contains(element)) continue;
      control.poll();
      visit(stems_[stem], ends_[stem]);
    }
    if (!element) return;
    for (Link stem : stems_by_end_[element - 1]) visit(stems_[stem.to], std::array{Link{element - 1, stem.weight}});
  }

  // The weights of the arcs from each end to each middle.
  const Block* matrix() const { return matrix_.data(); }

 private:
  size_t order_;
  std::vector<Set> stems_;
  Links ends_, stems_by_end_;
  std::vector<Block> matrix_;
};

}  // namespace halves
