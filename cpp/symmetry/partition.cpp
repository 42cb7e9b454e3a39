#include "symmetry/partition.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/hashing.hpp"

namespace halves::symmetry {

Partition::Partition(const Coloured& graph, double most_work)
    : graph_(graph),
      most_work_(most_work),
      order_(graph.order()),
      cell_of_(graph.order()),
      size_(graph.order()),
      touched_(graph.order()),
      keys_(graph.order()),
      is_queued_(graph.order()) {
  std::iota(order_.begin(), order_.end(), 0);
  position_ = order_;
  size_[0] = graph.order();
  enqueue(0);
  for (size_t vertex = 0; vertex < graph.order(); vertex++) {
    if (graph.colours[vertex]) touch(vertex, graph.colours[vertex]);
  }
  refine({});
}

bool Partition::single_out(i32 vertex, std::span<const Split> model) {
  touch(vertex, 1);
  return refine(model);
}

void Partition::undo(size_t splits_left) {
  for (; splits_.size() > splits_left; splits_.pop_back()) {
    const Split& last = splits_.back();
    for (i32 at = last.cell; at < last.cell + size_[last.cell]; at++) cell_of_[order_[at]] = last.parent;
    size_[last.parent] += size_[last.cell];
  }
}

void Partition::touch(i32 vertex, u64 key) {
  i32 cell = cell_of_[vertex];
  if (size_[cell] == 1) return;
  i32 last_untouched = cell + size_[cell] - touched_[cell] - 1;
  if (position_[vertex] > last_untouched) {
    keys_[vertex] += key;
    return;
  }
  if (!touched_[cell]++) touched_cells_.push_back(cell);
  keys_[vertex] = key;
  i32 displaced = order_[last_untouched];
  std::swap(order_[position_[vertex]], order_[last_untouched]);
  std::swap(position_[vertex], position_[displaced]);
}

void Partition::touch_neighbours(i32 cell) {
  splitter_.assign(order_.begin() + cell, order_.begin() + cell + size_[cell]);  // touching reorders cells
  for (size_t index = 0; index < graph_.sides.size(); index++) {
    const ColouredArcs& side = graph_.sides[index];
    for (i32 vertex : splitter_) {
      spend(1 + side.rows[vertex].size());
      for (i64 arc = side.rows.starts[vertex]; arc < side.rows.starts[vertex + 1]; arc++) {
        touch(side.rows.items[arc], scrambled(2 * u64(side.colour(arc)) + index));
      }
    }
  }
}

void Partition::split(i32 cell) {
  const i32 end = cell + size_[cell], first = end - std::exchange(touched_[cell], 0);
  auto key_of = [&](i32 vertex) { return keys_[vertex]; };
  std::span touched(order_.data() + first, order_.data() + end);
  if (!std::ranges::is_sorted(touched, {}, key_of)) std::ranges::sort(touched, {}, key_of);
  spend(touched.size());

  const size_t earlier = splits_.size();
  i32 piece = cell;
  for (i32 at = first; at < end; at++) {
    if (at > cell && (at == first || key_of(order_[at]) != key_of(order_[at - 1]))) {
      size_[piece] = at - piece;
      splits_.push_back({piece = at, cell, key_of(order_[at])});
    }
    position_[order_[at]] = at;
    cell_of_[order_[at]] = piece;
  }
  size_[piece] = end - piece;

  // Hopcroft's rule: the arcs to one piece follow from those to the whole and to the others, so skip the largest.
  std::span pieces = std::span(splits_).subspan(earlier);
  i32 skipped = cell;
  for (const Split& other : pieces) {
    if (!is_queued_[cell] && size_[other.cell] > size_[skipped]) skipped = other.cell;
  }
  if (skipped != cell) enqueue(cell);
  for (const Split& other : pieces) {
    if (other.cell != skipped) enqueue(other.cell);
  }
}

void Partition::enqueue(i32 cell) {
  is_queued_[cell] = true;
  queue_.push_back(cell);
}

bool Partition::refine(std::span<const Split> model) {
  size_t compared = splits_.size(), next = 0;
  bool alike = true;
  while (true) {
    std::ranges::sort(touched_cells_);
    for (i32 cell : touched_cells_) split(cell);
    touched_cells_.clear();
    for (; !model.empty() && alike && compared < splits_.size(); compared++) {
      alike = compared < model.size() && splits_[compared] == model[compared];
    }
    if (!alike || next == queue_.size() || splits_.size() + 1 == order_.size() || is_spent()) break;
    is_queued_[queue_[next]] = false;
    touch_neighbours(queue_[next++]);
  }
  for (; next < queue_.size(); next++) is_queued_[queue_[next]] = false;
  queue_.clear();
  return alike && splits_.size() == model.size();
}

}  // namespace halves::symmetry
