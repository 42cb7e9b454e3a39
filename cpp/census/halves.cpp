#include "census/halves.hpp"

#include <numeric>

#include "census/census_join.hpp"
#include "census/half_levels.hpp"

namespace halves::census {
namespace {

struct Task {
  const Question& question;
  Table table;
  Ball ball;
  JoinRoom room;

  i32 radius() const { return (question.longest + 1) / 2; }
};

// The census of all that has one centre, with sets of one type.
template <class Set>
class Centre {
 public:
  explicit Centre(Task& task)
      : task_(task),
        question_(task.question),
        join_(task.room),
        forward_(question_.outgoing),
        backward_(question_.incoming) {}

  void take(i32 centre) {
    JoinRoom& room = task_.room;
    Side& backward = question_.directed ? backward_ : forward_;
    forward_.start_at(centre, task_.radius());
    backward.start_at(centre, task_.radius());
    for (i32 length = 1; length <= task_.radius(); ++length) {
      bool merging = length < task_.radius();
      forward_.extend(length, merging, task_.ball, room.ring, room.recent, room.control);
      if (question_.directed) backward_.extend(length, merging, task_.ball, room.ring, room.recent, room.control);
      if (length > 1 || !question_.cycles) meet(backward, forward_, length);
      if (forward_.trace.levels[length].states.empty() || backward.trace.levels[length].states.empty()) break;
    }
  }

 private:
  using Side = HalfLevels<Set>;

  // Halves in groups that are joined one by one: a cycle's halves by their common end, and a path's all in one.
  struct Grouped {
    Buffer<Half<Set>> halves;
    Buffer<u32> starts;
    Buffer<u32> places;  // of the long states

    Halves<Set> operator[](size_t group) { return {halves.data() + starts[group], halves.data() + starts[group + 1]}; }
  };

  // Takes the lengths 2 * length - 1 and, if it is wanted, 2 * length.
  void meet(Side& backward, Side& forward, i32 length) {
    bool even = 2 * length <= question_.longest, same = &backward == &forward;
    bool both_credit = !same && (question_.per == Per::vertex || question_.per == Per::edge);
    if (task_.room.pairs)
      task_.room.pairs->aim_at(even ? task_.table[2 * length] : nullptr, task_.table[2 * length - 1]);
    gather(left_, backward, length, /*longs=*/true, /*shorts=*/even);
    if (!even || !same) gather(right_, forward, length, /*longs=*/even, /*shorts=*/true);
    join(left_, even && same ? left_ : right_, /*mutual=*/even && both_credit);
    if (!task_.room.pairs) credit(backward, left_, length);
    if (!both_credit) return;
    if (!even) {
      gather(left_, backward, length, /*longs=*/false, /*shorts=*/true);
      gather(right_, forward, length, /*longs=*/true, /*shorts=*/false);
      join(right_, left_, /*mutual=*/false);
    }
    credit(forward, right_, length);
  }

  void gather(Grouped& out, Side& side, i32 length, bool longs, bool shorts) {
    std::span<const State> long_states, short_states;
    if (longs) long_states = side.trace.levels[length].states;
    if (shorts) short_states = side.trace.levels[length - 1].states;
    auto group_of = [&](const State& state) { return question_.cycles ? task_.ball.rank(state.end) : 0; };
    out.starts.assign(question_.cycles ? task_.ball.size() + 2 : 2, 0);
    if (question_.cycles) {
      for (auto states : {long_states, short_states}) {
        for (const State& state : states) ++out.starts[group_of(state)];
      }
      std::partial_sum(out.starts.begin(), out.starts.end(), out.starts.begin());
    } else {
      out.starts[0] = out.starts[1] = long_states.size() + short_states.size();
    }
    if (out.halves.size() < out.starts.back()) out.halves.resize(out.starts.back());
    HalfPacer pacer;
    auto place = [&](const State& state, const Set& inner, Two weight) {
      pacer.spend(1);
      u32 index = --out.starts[group_of(state)], rank = question_.cycles ? 0 : task_.ball.rank(state.end);
      out.halves[index] = {weight, rank ? inner.with(rank) : inner, task_.room.pairs ? u32(state.end) : 0};
      return index;
    };
    out.places.resize(long_states.size());
    for (size_t i = 0; i < long_states.size(); ++i) {
      out.places[i] = place(long_states[i], side.inners[length][i], {long_states[i].weight, 0});
    }
    for (size_t i = 0; i < short_states.size(); ++i) {
      place(short_states[i], side.inners[length - 1][i], {0, short_states[i].weight});
    }
  }

  void join(Grouped& a, Grouped& b, bool mutual) {
    for (size_t group = 0; group + 1 < a.starts.size(); ++group) join_(a[group], b[group], task_.ball.size(), mutual);
  }

  void credit(Side& side, const Grouped& joined, i32 length) {
    Buffer<Two>& onward = side.trace.levels[length].onward;
    onward.resize(joined.places.size());
    for (size_t i = 0; i < onward.size(); ++i) onward[i] = joined.halves[joined.places[i]].weight;
    credit_trace(question_, side.trace, length, task_.room.ring, task_.table);
  }

  Task& task_;
  const Question& question_;
  CensusJoin<Set> join_;
  Side forward_, backward_;
  Grouped left_, right_;
};

// Fewer types of set than the plain counts have, since each is long to compile.
class Centres {
 public:
  explicit Centres(Task& task) : task_(task), narrow_(task), middling_(task), wide_(task), unbounded_(task) {}

  void take(i32 centre) {
    task_.ball.centre_on(centre, task_.radius());
    if (!try_with(narrow_, centre) && !try_with(middling_, centre) && !try_with(wide_, centre)) unbounded_.take(centre);
  }

 private:
  template <class Set>
  bool try_with(Centre<Set>& each, i32 centre) {
    size_t universe = task_.ball.size();
    if (universe > Set::kLargest || std::min<size_t>(task_.radius(), universe + 1) > Set::kCapacity) return false;
    each.take(centre);
    return true;
  }

  Task& task_;
  Centre<Set8x8> narrow_;
  Centre<Set16x8> middling_;
  Centre<PackedSet<i32, 8>> wide_;
  Centre<LongSet> unbounded_;
};

}  // namespace

void take_by_halves(const Question& question, Share share, Modulus modulus, JoinTuning tuning, Table table,
                    Control& control) {
  PairSums pairs(question.order(), modulus, control);
  Task task{question, table, Ball(question), {modulus, tuning, control, question.per == Per::pair ? &pairs : nullptr}};
  Centres centres(task);
  for (size_t centre = share.index; centre < question.order(); centre += share.count) {
    centres.take(centre);
    control.progress.store(double(centre) / question.order(), std::memory_order_relaxed);
  }
}

}  // namespace halves::census
