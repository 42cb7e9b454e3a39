#include "walks/ball.hpp"

#include <stdexcept>

#include "core/prefetch.hpp"

namespace halves::walks {

Ball::Ball(const Graph& graph, const Pass& pass)
    : vertices(graph.neighbours.size() + 1),
      row_of(graph.neighbours.size(), -1),
      graph_(graph),
      pass_(pass),
      marks_(pass.around == kBothEnds ? row_of.size() : 0, -1) {
  if (pass.reach > kMostReach) throw std::invalid_argument("the pass reaches too far");
}

void Ball::move_to(size_t batch) {
  while (size_) row_of[vertices[--size_]] = -1;
  for (auto& list : spokes) list.clear();
  const size_t end = pass_.roots.size() - batch * kLanes;
  lanes = std::min(end, kLanes), scanned = 0;
  for (size_t lane = 0; lane < lanes; lane++) add_root(lane, pass_.roots[end - 1 - lane]);
  within[1] = size_;
  pacer_.spend(scanned);
  for (i32 distance = 1; 2 * distance <= pass_.reach; distance++) add_edges_from(distance);
  within[0] = 1;
}

void Ball::add_root(size_t lane, i32 root) {
  const auto& [starts, heads] = graph_.neighbours;
  const bool is_arc = pass_.around != kVertex, common = pass_.around == kBothEnds;
  const i32 first = is_arc ? graph_.tails[root] : root, last = is_arc ? graph_.tails[root ^ 1] : root;
  sites[0][lane] = first, sites[1][lane] = last, sites[2][lane] = root;
  limits[lane] = pass_.ordered ? last : row_of.size();
  if (is_arc && (!common || std::exchange(marked_, first) != first)) {
    for (i64 at = starts[first]; at < starts[first + 1]; at++)
      common ? void(marks_[heads[at]] = at) : add_spoke(0, lane, at);
  }
  const i64 end = pass_.ordered ? graph_.middles[last] : starts[last + 1];
  scanned += end - starts[last];
  for (i64 at = starts[last]; at < end; at++) {
    if (common) {
      const i64 mark = marks_[heads[at]];
      if (mark < starts[first] || mark >= starts[first + 1]) continue;
      add_spoke(0, lane, mark);
    }
    add_spoke(is_arc, lane, at);
  }
}

void Ball::add_spoke(size_t site, size_t lane, i64 at) {
  const i32 vertex = graph_.neighbours.items[at];
  if (row_of[vertex] < 0) row_of[vertex] = size_, vertices[size_++] = vertex;
  spokes[site].push_back({row_of[vertex], i32(lane), graph_.arcs[at]});
}

// Which way an arc goes can't be foreseen, so each is written to every list, and kept only in the right one.
void Ball::add_edges_from(size_t distance) {
  Edges &level = edges[2 * distance], &onward = edges[2 * distance + 1];
  level.clear(), onward.clear();
  const auto& [starts, heads] = graph_.neighbours;
  const i32 first = distance > 1 ? within[distance - 1] : 0, end = within[distance];
  const i32 limit = *std::max_element(limits.begin(), limits.begin() + lanes);
  const bool grows = i32(2 * distance) < pass_.reach;
  const i64* const begins = grows ? starts.data() : graph_.middles.data();
  const i32 *const items = heads.data(), *const arcs = graph_.arcs.data();
  i32 *const listed = vertices.data(), *const rows = row_of.data();
  for (i32 row = first; row < end; row++) {
    // In a large graph each vertex is two cache misses away.
    const i32 later = listed[std::min(row + 2 * kAhead, end - 1)];
    const i64 soon = begins[listed[std::min(row + kAhead, end - 1)]];
    prefetch(begins + later), prefetch(&starts[later + 1]);
    prefetch(items + soon), prefetch(arcs + soon);

    const i32 vertex = listed[row];
    const i64 start = begins[vertex], stop = starts[vertex + 1];
    Edges::Link *levels = level.room_for(stop - start), *onwards = onward.room_for(grows ? stop - start : 0);
    i32 size = size_;
    i64 at = start;
    for (; at < stop && items[at] < limit; at++) {
      const i32 head = items[at], arc = arcs[at];
      i32 to = rows[head];
      if (grows) {
        const i32 is_new = to >> 31;
        listed[size] = head;
        rows[head] = to += is_new & (size + 1);
        size -= is_new;
        *onwards = {to, arc};
        onwards += to >= end;
      }
      *levels = {to, arc};
      levels += (u32(to - first) < u32(end - first)) & (head > vertex);
    }
    level.close_run(row, levels), onward.close_run(row, onwards);
    size_ = size, scanned += at - start;
    pacer_.spend(at - start + 1);
  }
  within[distance + 1] = size_;
}

std::vector<i64> measure(const Graph& graph, const Pass& pass, std::span<const i64> batches) {
  Ball ball(graph, pass);
  std::vector<i64> sizes;
  for (i64 batch : batches) {
    ball.move_to(batch);
    sizes.insert(sizes.end(), {i64(ball.scanned), i64(ball.spokes[0].size())});
    for (i32 sum = 2; sum <= pass.reach; sum++) {
      sizes.insert(sizes.end(), {i64(ball.within[(sum + 1) / 2]), i64(ball.edges[sum].size)});
    }
  }
  return sizes;
}

}  // namespace halves::walks
