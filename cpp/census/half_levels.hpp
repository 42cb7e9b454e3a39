// Makes the half paths from a centre level by level, those with one vertex set and one end as one state.
#pragma once

#include "census/ball.hpp"
#include "census/trace.hpp"
#include "join/family.hpp"

namespace halves::census {

template <class Set>
struct HalfLevels {
  explicit HalfLevels(const EdgeArcs& arcs) : trace{arcs, {}} {}

  Trace trace;
  Buffer<Buffer<Set>> inners;  // by length and state: the vertices between the centre and the end

  void start_at(i32 centre, size_t radius) {
    trace.levels.resize(radius + 1), inners.resize(radius + 1);
    trace.levels[0].states.assign(1, {1, centre});
    inners[0].assign(1, {});
  }

  // Makes the level `length` from the one before. Merging pays only if another level follows.
  void extend(size_t length, bool merging, const Ball& ball, Modulus ring, RecentSets& recent, Control& control) {
    const EdgeArcs arcs = trace.arcs;
    const Buffer<State>& before = trace.levels[length - 1].states;
    Level& level = trace.levels[length];
    size_t most = 0;
    for (const State& state : before) most += arcs.neighbours[state.end].size();
    if (most >> 31) throw std::bad_alloc();
    level.states.resize(most), level.steps.resize(most), inners[length].resize(most);
    State* states = level.states.data();
    Set* sets = inners[length].data();
    RecentSets::View slots = recent.sized_for(merging ? most : 1);
    u32 state_count = 0, step_count = 0;
    for (u32 from = 0; from < before.size(); ++from) {
      if (from % kStatesPerPoll == 0) control.poll();
      const auto [weight, vertex] = before[from];
      const Set inner = length > 1 ? inners[length - 1][from].with(ball.rank(vertex)) : Set{};
      for (i64 arc = arcs.neighbours.starts[vertex], last = arcs.neighbours.starts[vertex + 1]; arc < last; ++arc) {
        i32 end = arcs.neighbours.items[arc];
        if (inner.contains(ball.rank(end))) continue;
        u32 to = state_count;
        states[to] = {0, end}, sets[to] = inner;
        if (merging) {
          u32& slot = slots[(inner.hash() + end) * kSpread];
          slot = to = slot < to && states[slot].end == end && sets[slot] == inner ? slot : to;
        }
        state_count += to == state_count;
        add_to(ring, states[to].weight, ring.mul(weight, arcs.weights[arc]));
        level.steps[step_count++] = {from, to, u32(arc)};
      }
    }
    level.states.resize(state_count), level.steps.resize(step_count);
  }

 private:
  static constexpr u32 kStatesPerPoll = 1 << 10;
};

}  // namespace halves::census
