#include "halves/half_paths.hpp"

namespace halves {

template <class Set>
void HalfPaths<Set>::list(i32 start, const Side& side, const Emit& emit) {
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

template <class Set>
typename HalfPaths<Set>::Level& HalfPaths<Set>::level(size_t place) {
  if (levels_.size() <= place) levels_.emplace_back();
  levels_[place].clear();
  return levels_[place];
}

// Takes the states in `levels_[place]` to their ends, and uses no level below that place. A longer state comes from
// just one shorter set, so adding up the ways out of each set merges all that can be merged.
template <class Set>
void HalfPaths<Set>::finish(const Side& side, u32 steps_left, size_t place, const Emit& emit) {
  constexpr size_t kLeastLevel = 16, kLargestLevel = 1 << 23, kStatesPerPoll = 1 << 10;
  size_t room = space_.control.spare() / space_.tuning.level_share / (sizeof(State) + sizeof(u32) * side.steps);
  room = std::clamp(room, kLeastLevel, kLargestLevel);
  while (steps_left--) {
    Level &states = levels_[place], &next = level(place + 1);
    const Arcs arcs = side.arcs_for(side.steps - steps_left);
    link_siblings(states);
    for (size_t i = states.size(); i--;) {
      if (i % kStatesPerPoll == 0) space_.control.poll();
      if (states[i].end < 0) continue;
      const Ends<Set> ends = step_from(states, i, side, arcs, steps_left);
      if (!steps_left) {
        if (!ends.empty()) emit(states[i].set, ends);
        continue;
      }
      for (const Set set = states[i].set; auto [end, rank, weight] : ends) {
        if (start_fixers_) fixers_[rank] = side.symmetry.fixers[end];
        next.push_back({set.with(rank), weight, end, 0});
      }
      if (next.size() >= room) finish(side, steps_left, place + 1, emit), next.clear();
    }
    if (steps_left) states.swap(next);
  }
}

template <class Set>
inline Ends<Set> HalfPaths<Set>::step_from(Level& states, u32 state, const Side& side, const Arcs& arcs,
                                           u32 steps_left) {
  const Set set = states[state].set;
  size_t count = 0;
  // Whether a step is allowed can't be predicted, so each is written, and kept or not.
  auto offer = [&, ranks = ranks_](End<Weight>* ends, i32 end, Weight weight) {
    ends[count] = {end, ranks[end], weight};
    count += u32(side.can_finish(end, steps_left)) & !set.contains(ranks[end]);
  };
  if (states[state].sibling == kNone && arcs.weights.all_one()) {
    const std::span<const i32> heads = arcs.neighbours[states[state].end];
    grow_to(ends_, heads.size());
    auto* ends = ends_.data();
    for (const Weight weight = states[state].weight; i32 end : heads) offer(ends, end, weight);
  } else {
    const size_t found = gather(states, state, arcs);
    for (auto* ends = ends_.data(); auto end : std::span(ends, found)) {
      offer(ends, end.vertex, modulus_.from(std::exchange(gathered_[end.vertex], 0)));
    }
  }
  if (start_fixers_) count = one_of_each_orbit(count, set, side.symmetry);
  return {ends_.data(), count};
}

// Finds the vertices one step from a state and its siblings, which are then done, and adds up their weights.
template <class Set>
size_t HalfPaths<Set>::gather(Level& states, u32 state, const Arcs& arcs) {
  Weight* gathered = gathered_.data();
  size_t count = 0;
  for (; state != kNone; state = states[state].sibling) {
    const i32 from = std::exchange(states[state].end, -1);
    const Weight weight = states[state].weight;
    const std::span<const i32> heads = arcs.neighbours[from];
    grow_to(ends_, count + heads.size());
    auto add = [&, ends = ends_.data()](i32 end, Weight more) {
      ends[count].vertex = end, count += !gathered[end], gathered[end] += more;
    };
    if (arcs.weights.all_one()) {
      for (i32 end : heads) add(end, weight);
    } else {
      for (i64 arc = arcs.neighbours.starts[from]; i32 end : heads)
        add(end, modulus_.mul(weight, modulus_.at(arcs.weights, arc++)));
    }
  }
  return count;
}

template <class Set>
size_t HalfPaths<Set>::one_of_each_orbit(size_t count, const Set& set, const Symmetry& symmetry) {
  u64 group = start_fixers_;
  set.for_each([&](u32 element) { group &= fixers_[element]; });
  if (!group) return count;
  size_t kept = 0;
  for (auto end : std::span(ends_).first(count)) {
    const u64 size = symmetry.orbit_size(end.vertex, group);
    end.weight = modulus_.mul(end.weight, modulus_.from(size));
    ends_[kept] = end, kept += size > 0;
  }
  return kept;
}

template <class Set>
void HalfPaths<Set>::link_siblings(Level& states) {
  RecentSets::View slots = space_.recent.sized_for(states.size());
  for (u32 i = 0; i < states.size(); i++) {
    if (states.size() > RecentSets::kCached && i + 2 * RecentSets::kAhead < states.size())
      slots.prefetch(states.data(), i);
    u32 earlier = std::min(std::exchange(slots[states[i].set.hash()], i), i);
    bool same = (earlier < i) & (states[earlier].set == states[i].set);
    states[i].sibling = same ? earlier : kNone;
  }
}

#define HALVES_DEFINE(Set) template void HalfPaths<Set>::list(i32, const Side&, const Emit&);
HALVES_FOR_EACH_SET(HALVES_DEFINE)
#undef HALVES_DEFINE

}  // namespace halves
