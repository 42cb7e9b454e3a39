// Lists half paths by the paper's recurrence: level by level, and those with one vertex set and one end as one.
//
// A level that outgrows its share of the memory is carried to the end by itself, so listing needs next to none.
#pragma once

#include <optional>

#include "halves/ranking.hpp"
#include "join/listed_sum.hpp"

namespace halves {

template <class Set>
class HalfPaths {
 public:
  HalfPaths(JoinSpace& space, Modulus modulus, const u32* ranks) : space_(space), modulus_(modulus), ranks_(ranks) {}

  // Calls `emit(set, each)` for the vertex sets of half paths without their start and end. `each(visit)` calls
  // `visit(end, rank, weight)` for their ends. The side has at least one step, and `closing` is the caller's to apply.
  template <class Emit>
  void list_by_set(i32 start, const Side& side, Emit emit) {
    gathered_.resize(side.inner.neighbours.size());
    start_fixers_ = side.symmetry.start_fixers.empty() ? 0 : side.symmetry.start_fixers[start];
    if (start_fixers_) fixers_.resize(gathered_.size() + 1);
    try {
      level(0).push_back({{}, 1, start, 0});
      finish(side, side.steps, 0, emit);
    } catch (...) {
      levels_.clear(), release_memory(gathered_);
      throw;
    }
  }

  // The same as calls of `emit(set, end, rank, weight)`.
  template <class Emit>
  void list(i32 start, const Side& side, Emit emit) {
    list_by_set(start, side, [&](const Set& set, auto each) {
      each([&](i32 end, u32 rank, u64 weight) { emit(set, end, rank, weight); });
    });
  }

 private:
  static constexpr u32 kNone = ~u32(0);
  static constexpr size_t kLeastLevel = 16, kLargestLevel = 1 << 24, kStatesPerPoll = 1 << 10;

  struct State {
    Set set;  // with the end
    u64 weight;
    i32 end;      // -1 once it has been extended
    u32 sibling;  // an earlier state with the same set
  };
  using Level = Buffer<State>;

  Level& level(size_t place) {
    if (levels_.size() <= place) levels_.resize(place + 1);
    levels_[place].clear();
    return levels_[place];
  }

  // Takes the states in `levels_[place]` to their ends, and uses no level below that place.
  template <class Emit>
  void finish(const Side& side, u32 steps_left, size_t place, Emit& emit) {
    size_t room = space_.control.spare() / space_.tuning.level_share / (sizeof(State) + sizeof(u32) * side.steps);
    room = std::clamp(room, kLeastLevel, kLargestLevel);
    for (; steps_left > 1; steps_left--) {
      Level& next = level(place + 1);
      auto append = [&](const Set& set, auto each) {
        each([&](i32 end, u32 rank, u64 weight) {
          if (start_fixers_) fixers_[rank] = side.symmetry.fixers[end];
          next.push_back({set.with(rank), weight, end, 0});
        });
        if (next.size() >= room) finish(side, steps_left - 1, place + 1, emit), next.clear();
      };
      extend(levels_[place], side, steps_left - 1, append);
      levels_[place].swap(next);
    }
    extend(levels_[place], side, 0, emit);
  }

  // One step from every state. A longer state comes from just one shorter set, so adding up the ways out of each set
  // merges all that can be merged.
  template <class Emit>
  void extend(Level& states, const Side& side, u32 steps_left, Emit& emit) {
    link_siblings(states);
    const Arcs arcs = side.arcs_for(side.steps - steps_left);
    for (size_t i = states.size(); i--;) {
      if (i % kStatesPerPoll == 0) space_.control.poll();
      if (states[i].end < 0) continue;
      const Set set = states[i].set;
      const u64 weight = states[i].weight;
      const u64 group = start_fixers_ ? fixers_of(set) : 0;
      const bool plain = states[i].sibling == kNone && arcs.weights.all_one() && !group;
      std::span<const i32> ends = plain ? arcs.neighbours[states[i].end] : gather(states, i, arcs);
      if (group) ends = one_of_each_orbit(ends.size(), side.symmetry, group);
      emit(set, [&, ranks = ranks_, weights = plain ? &weight : weights_.data()](auto visit) {
        const u64* next_weight = weights;
        for (i32 end : ends) {
          u32 rank = ranks[end];
          if (side.can_finish(end, steps_left) && (rank > set.top() || !set.contains(rank)))
            visit(end, rank, *next_weight);
          next_weight += !plain;
        }
      });
    }
  }

  // The ends one step from a state and its siblings, which are then done. Leaves their weights in `weights_`.
  std::span<const i32> gather(Level& states, u32 state, const Arcs& arcs) {
    u64* gathered = gathered_.data();
    size_t count = 0;
    for (; state != kNone; state = states[state].sibling) {
      const i32 from = std::exchange(states[state].end, -1);
      const u64 weight = states[state].weight;
      const std::span<const i32> ends = arcs.neighbours[from];
      if (weights_.size() < count + ends.size()) ends_.resize(2 * (count + ends.size())), weights_.resize(ends_.size());
      auto add = [&, found = ends_.data()](i32 end, u64 more) {
        found[count] = end, count += !gathered[end], gathered[end] += more;
      };
      if (arcs.weights.all_one()) {
        for (i32 end : ends) add(end, weight);
      } else {
        for (i64 arc = arcs.neighbours.starts[from]; i32 end : ends)
          add(end, modulus_.mul(weight, arcs.weights[arc++]));
      }
    }
    for (size_t i = 0; i < count; i++) weights_[i] = modulus_.from(std::exchange(gathered[ends_[i]], 0));
    return std::span(ends_).first(count);
  }

  u64 fixers_of(const Set& set) const {
    u64 group = start_fixers_;
    set.for_each([&](u32 element) { group &= fixers_[element]; });
    return group;
  }

  // Thins out what `gather` left.
  std::span<const i32> one_of_each_orbit(size_t count, const Symmetry& symmetry, u64 group) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
      u64 size = symmetry.orbit_size(ends_[i], group);
      ends_[kept] = ends_[i], weights_[kept] = modulus_.mul(weights_[i], modulus_.from(size)), kept += size > 0;
    }
    return std::span(ends_).first(kept);
  }

  void link_siblings(Level& states) {
    RecentSets::View slots = space_.recent.sized_for(states.size());
    for (u32 i = 0; i < states.size(); i++) {
      if (states.size() > RecentSets::kCached && i + 2 * RecentSets::kAhead < states.size())
        slots.prefetch(states.data(), i);
      u32 earlier = std::min(std::exchange(slots[states[i].set.hash()], i), i);
      bool same = (earlier < i) & (states[earlier].set == states[i].set);
      states[i].sibling = same ? earlier : kNone;
    }
  }

  JoinSpace& space_;
  Modulus modulus_;
  const u32* ranks_;  // each vertex as an element, or 0 for one that no half path enters
  std::deque<Level> levels_;
  Buffer<u64> gathered_;  // by vertex; all zero between sets
  u64 start_fixers_ = 0;
  Buffer<u64> fixers_;  // by rank
  Buffer<i32> ends_;
  Buffer<u64> weights_;
};

// For each start, ranks its neighbourhood and calls `count(join, start)` on the one of the Joins that suits it.
template <class Joins, class Count>
std::vector<u128> for_each_start(const Side& a, const Side& b, std::span<const i32> starts, Modulus modulus,
                                 const Tuning& tuning, Control& control, Count count) {
  JoinSpace space(tuning, control);
  Ranking ranking(a.inner.neighbours.size());
  std::optional<Joins> joins;
  std::vector<u128> sums;
  for (i32 start : starts) {
    control.poll();
    // Memory is kept from one start to the next, unless it could crowd out what this one needs.
    if (!joins || control.peak() > control.memory / 3) joins.emplace(space, modulus, ranking), space.release();
    bool any = ranking.rank(start, a, b, control);
    auto from_start = [&](auto& join) { return count(join, start); };
    sums.push_back(any ? joins->visit(ranking.universe(), std::max(a.steps, b.steps), from_start) : 0);
    control.progress = double(sums.size()) / starts.size();
  }
  return sums;
}

}  // namespace halves
