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
  using Weight = WeightOf<Set>;
  using Emit = std::function<void(const Set&, Ends<Set>)>;

  HalfPaths(JoinSpace& space, Set::Ring modulus, const u32* ranks) : space_(space), modulus_(modulus), ranks_(ranks) {}

  // Emits the vertex sets of half paths without their start and end, each with its ends. The side has at least one
  // step, and `closing` is the caller's to apply.
  void list(i32 start, const Side& side, const Emit& emit);

  // The same for any side, as whole sets with whole weights.
  void collect(i32 start, const Side& side, Collector<Set>& out) {
    if (!side.steps) return out.add({}, modulus_.at(side.closing, start));
    list(start, side, [&](const Set& set, Ends<Set> ends) {
      if (side.closing.all_one()) return out.add_extensions(set, ends);
      closed_.assign(ends.begin(), ends.end());
      for (auto& end : closed_) end.weight = modulus_.mul(end.weight, modulus_.at(side.closing, end.vertex));
      out.add_extensions(set, closed_);
    });
  }

 private:
  static constexpr u32 kNone = ~u32(0);

  struct State {
    Set set;  // with the end
    Weight weight;
    i32 end;      // -1 once it has been extended
    u32 sibling;  // an earlier state with the same set
  };
  using Level = Buffer<State>;

  Level& level(size_t place);
  void finish(const Side& side, u32 steps_left, size_t place, const Emit& emit);
  Ends<Set> step_from(Level& states, u32 state, const Side& side, const Arcs& arcs, u32 steps_left);
  size_t gather(Level& states, u32 state, const Arcs& arcs);
  size_t one_of_each_orbit(size_t count, const Set& set, const Symmetry& symmetry);
  void link_siblings(Level& states);

  JoinSpace& space_;
  Set::Ring modulus_;
  const u32* ranks_;  // each vertex as an element, or 0 for one that no half path enters
  std::deque<Level> levels_;
  Buffer<Weight> gathered_;  // by vertex; all zero between sets
  u64 start_fixers_ = 0;
  Buffer<u64> fixers_;  // by rank
  Buffer<End<Weight>> ends_, closed_;
};

// For each start, ranks its neighbourhood and calls `count(join, start)` on the one of the Joins that suits it.
template <class Joins, class Ring, class Count>
auto for_each_start(const Side& a, const Side& b, std::span<const i32> starts, Ring modulus, const Tuning& tuning,
                    Control& control, Count count) {
  JoinSpace space(tuning, control);
  Ranking ranking(a.inner.neighbours.size());
  std::optional<Joins> joins;
  std::vector<typename Ring::Sum> sums;
  for (i32 start : starts) {
    control.poll();
    // Memory is kept from one start to the next, unless it could crowd out what this one needs.
    if (!joins || control.peak() > control.memory / 3) joins.emplace(space, modulus, ranking), space.release();
    bool any = ranking.rank(start, a, b);
    auto from_start = [&](auto& join) { return count(join, start); };
    sums.push_back(any ? joins->visit(ranking.universe(), std::max(a.steps, b.steps), from_start)
                       : typename Ring::Sum{});
    control.progress = double(sums.size()) / starts.size();
  }
  return sums;
}

}  // namespace halves
