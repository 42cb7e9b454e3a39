// Halves are sorted by kind and cost. The pairs of two kinds that can be afforded then form a staircase, which is cut
// into rectangles, and each rectangle is one Disjoint Sum.
#include "halves/constrained.hpp"

#include "census/census_join.hpp"
#include "join/disjoint_sum.hpp"

namespace halves {
namespace {

using search::Per;

struct Half {
  u128 cost;
  u64 weight;
  u32 kind;  // the marks that it holds and, for a cycle, where it ends
  u32 row;   // of its parts
};

// The halves of one side, from one root.
class Halves {
 public:
  Halves(HalfTree source, const Halving& halving) : source_(source), halving_(halving), routes_(halving.routes) {}

  void list(i32 root, Weights weights, Modulus modulus) {
    search::Tree& tree = source_.tree;
    const i32 part_count = halving_.part_marks.size(), kinds = halving_.marks + 1;
    all.clear(), parts_.clear(), root_ = root;
    if (routes_) tree.take(part_count + root);
    struct State {
      u128 cost;
      u64 weight;
      i32 marks, end;
    };
    search::walk(tree, State{0, 1, 0, root}, [&](State state, std::span<const i32> choices, auto descend) {
      const bool is_last = tree.size + 1 == source_.parts;
      const u64 hash = is_last && source_.share.count > 1 ? hash_items(tree.taken) : 0;
      for (i32 part : choices) {
        if (part >= part_count) {
          descend(part, state);
          continue;
        }
        State next = {state.cost + halving_.limits.cost(part), modulus.mul(state.weight, weights[part]),
                      state.marks + halving_.part_marks[part], routes_ ? state.end ^ routes_->ends[part] : 0};
        if (routes_ && next.end == root) continue;
        const bool meets = is_last && routes_ && routes_->closed;
        if (routes_ && !meets) next.marks += halving_.element_marks[next.end];
        if (!is_last) {
          descend(part, next);
        } else if (source_.share.has(hash ? scrambled(hash + part) : 0)) {
          if (all.size() >> 31) throw std::bad_alloc();
          all.push_back({next.cost, next.weight, u32(meets * next.end) * kinds + next.marks, u32(all.size())});
          for (i32 earlier : tree.taken) {
            if (earlier < part_count) parts_.push_back(earlier);
          }
          parts_.push_back(part);
        }
      }
      return true;
    });
    if (routes_) tree.undo();
  }

  std::span<const i32> parts_of(const Half& half) const {
    return std::span(parts_).subspan(size_t(half.row) * source_.parts, source_.parts);
  }

  // Those that the other half must not hold. Returns a route's end.
  i32 for_each_element(const Half& half, auto visit) const {
    i32 vertex = root_, left = source_.parts;
    for (i32 part : parts_of(half)) {
      if (!routes_) std::ranges::for_each(halving_.members[part], visit);
      if (routes_ && (vertex ^= routes_->ends[part], --left || !routes_->closed)) visit(vertex);
    }
    return vertex;
  }

  size_t longest() const { return source_.parts * (routes_ ? 1 : halving_.members.longest()); }

  Buffer<Half> all;
  Buffer<u64> credits;  // in a census, for each half: the weight of the others that it can be joined with

 private:
  HalfTree source_;
  const Halving& halving_;
  const search::Routes* routes_;
  Buffer<i32> parts_;
  i32 root_ = 0;
};

struct Room {
  JoinSpace space;
  census::JoinRoom census;  // with the modulus
  u128 budget;
  bool is_census, is_weighted;
};

template <class Set>
class Staircase {
 public:
  explicit Staircase(Room& room) : room_(room), ring_(room.census.ring), kernel_(room.space), crediting_(room.census) {}

  // Names the sets of both sides, which may be one.
  void prepare(Halves& a, Halves& b, std::span<const u32> names, u32 universe) {
    universe_ = universe, marks_.assign(universe + 1, 0);
    sides_[0] = &a, sides_[1] = &b, other_ = &a != &b;
    for (int side = 0; side <= other_; ++side) {
      Pacer<1 << 14> pacer;
      sets_[side].clear();
      for (const Half& half : sides_[side]->all) {
        Set set;
        sides_[side]->for_each_element(half, [&](i32 element) { set = set.with(names[element]); });
        sets_[side].push_back(std::move(set)), pacer.spend(1);
      }
    }
  }

  // The halves from `first` to `end` − 1 of one side.
  struct Run {
    size_t first, end;
    size_t size() const { return end - first; }
  };

  // Of a run with itself: the cheaper half of a pair takes at most half the budget.
  u128 mirrored(Run run) {
    const size_t cheap = affordable(0, run, room_.budget / 2);
    return rectangle({run.first, cheap}, {run.first, cheap}) + 2 * stairs({cheap, run.end}, {run.first, cheap});
  }

  u128 stairs(Run a, Run b) {
    if (a.size() && b.size()) a.end = affordable(0, a, room_.budget - half(other_, b.first).cost);
    if (!a.size() || !b.size()) return 0;
    b.end = affordable(other_, b, room_.budget - half(0, a.first).cost);
    if (half(0, a.end - 1).cost + half(other_, b.end - 1).cost <= room_.budget) return rectangle(a, b);
    const size_t few = room_.is_census || room_.is_weighted ? kFewWeighted : kFew;
    if (a.size() * b.size() <= few * (a.size() + b.size())) return by_blocks(a, b);
    const u128 median = std::min(half(0, a.first + a.size() / 2).cost, half(0, a.end - 1).cost - 1);
    const size_t cheap = affordable(0, a, std::max(median, half(0, a.first).cost));
    const size_t sure = affordable(other_, b, room_.budget - half(0, cheap - 1).cost);
    const u128 sum = rectangle({a.first, cheap}, {b.first, sure}) + stairs({a.first, cheap}, {sure, b.end});
    return ring_.reduce(sum + stairs({cheap, a.end}, {b.first, sure}));
  }

 private:
  static constexpr size_t kFew = 512, kFewWeighted = 48;  // pairs for each half

  const Half& half(int side, size_t at) const { return sides_[side]->all[at]; }
  size_t affordable(int side, Run run, u128 most) const {
    const Half* all = sides_[side]->all.data();
    return std::partition_point(all + run.first, all + run.end, [&](const Half& own) { return own.cost <= most; }) -
           all;
  }
  void credit(int side, size_t at, u64 weight) {
    u64& credit = sides_[side]->credits[at];
    credit = ring_.add(credit, weight);
  }

  u128 rectangle(Run a, Run b) {
    if (!a.size() || !b.size()) return 0;
    room_.space.control.poll();
    const int last = other_ || a.first != b.first;
    const Run runs[2] = {a, b};
    for (int index = 0; index <= last; ++index) {
      const int side = index & other_;
      families_[index].entries.clear(), traced_[index].clear();
      for (size_t at = runs[index].first; at < runs[index].end; ++at) {
        if (room_.is_census) traced_[index].push_back({{half(side, at).weight, 0}, sets_[side][at], 0});
        if (!room_.is_census) families_[index].entries.push_back({sets_[side][at], half(side, at).weight});
      }
      families_[index].summary = merge_equal(families_[index].entries, room_.space.recent);
    }
    if (!room_.is_census) return ring_.reduce(kernel_(families_[0], families_[last], universe_));
    crediting_(traced_[0], traced_[last], universe_, /*mutual=*/true);
    for (int index = 0; index <= last; ++index) {
      for (size_t at = runs[index].first; auto& own : traced_[index]) credit(index & other_, at++, own.weight.even);
    }
    return 0;
  }

  // Pair by pair, with a bit for each of 64 columns.
  u128 by_blocks(Run a, Run b) {
    u128 total = 0;
    for (size_t first = b.first; first < b.end; first += 64) {
      room_.space.control.poll();
      size_t width = std::min<size_t>(64, b.end - first);
      auto toggle = [&, columns = width] {
        for (size_t column = 0; column < columns; ++column)
          sets_[other_][first + column].for_each([&](u32 element) { marks_[element] ^= u64(1) << column; });
      };
      toggle();
      for (size_t row = a.first; row < a.end; ++row) {
        const Half& own = half(0, row);
        while (width && own.cost + half(other_, first + width - 1).cost > room_.budget) --width;
        if (!width) break;
        u64 fitting = ~u64(0) >> (64 - width), sum = 0;
        sets_[0][row].for_each([&](u32 element) { fitting &= ~marks_[element]; });
        if (!room_.is_census && !room_.is_weighted) sum = std::popcount(std::exchange(fitting, 0));
        for (; fitting; fitting &= fitting - 1) {
          const size_t column = first + std::countr_zero(fitting);
          sum = ring_.add(sum, half(other_, column).weight);
          if (room_.is_census) credit(other_, column, own.weight);
        }
        room_.is_census ? credit(0, row, sum) : void(total += u128(sum) * own.weight);
      }
      toggle();
    }
    return ring_.reduce(total);
  }

  Room& room_;
  const Modulus ring_;
  DisjointSum<Set> kernel_;
  census::CensusJoin<Set> crediting_;
  Halves* sides_[2] = {};
  int other_ = 1;  // the index of the second side
  u32 universe_ = 0;
  Buffer<Set> sets_[2];
  Family<Set> families_[2];
  Buffer<census::Half<Set>> traced_[2];
  Buffer<u64> marks_;
};

// Numbers the elements in use from 1, the commonest first.
void rank_elements(const Halves& a, const Halves& b, Buffer<u32>& names, Buffer<i32>& used) {
  for (; !used.empty(); used.pop_back()) names[used.back()] = 0;
  for (Pacer<1 << 14> pacer; const Halves* side : {&a, &b}) {
    for (const Half& half : side->all) {
      pacer.spend(1),
          side->for_each_element(half, [&](i32 element) { names[element]++ ? void() : used.push_back(element); });
    }
    if (&a == &b) break;
  }
  std::ranges::sort(used, std::greater{}, [&](i32 element) { return names[element]; });
  for (size_t place = 0; place < used.size(); ++place) names[used[place]] = place + 1;
}

// Quicksort, so that it can be stopped.
void sort_by_kind_and_cost(std::span<Half> halves) {
  auto before = [](const Half& a, const Half& b) { return a.kind != b.kind ? a.kind < b.kind : a.cost < b.cost; };
  Control::current()->poll();
  if (halves.size() < 256) return std::sort(halves.begin(), halves.end(), before);
  const Half pivot = halves[scrambled(halves.size()) % halves.size()];
  auto moved_first = [&](size_t first, auto is_first) {  // with no branch to mispredict
    for (size_t at = first; at < halves.size(); ++at) {
      const bool moves = is_first(halves[at]);
      std::swap(halves[first], halves[at]), first += moves;
    }
    return first;
  };
  auto is_below = [&](const Half& own) {
    return (own.kind < pivot.kind) | ((own.kind == pivot.kind) & (own.cost < pivot.cost));
  };
  const size_t lower = moved_first(0, is_below);
  const size_t higher = lower ? lower : moved_first(0, [&](const Half& own) { return !before(pivot, own); });
  sort_by_kind_and_cost(halves.first(lower)), sort_by_kind_and_cost(halves.subspan(higher));
}

void add_credits(const Halves& side, bool is_back, i32 root, const Halving& halving, Modulus ring,
                 std::span<u128> table) {
  const Per per = halving.routes->per;
  Pacer<1 << 14> pacer;
  for (size_t at = 0; at < side.all.size(); ++at, pacer.spend(1)) {
    const u64 weight = ring.mul(side.all[at].weight, side.credits[at]);
    auto add = [&](i32 key) { table[key] += weight; };
    if (per == Per::kEdge) std::ranges::for_each(side.parts_of(side.all[at]), add);
    const i32 end =
        side.for_each_element(side.all[at], [&](i32 vertex) { per == Per::kVertex ? add(vertex) : void(); });
    if (is_back && per == Per::kVertex) add(root);
    if (is_back && per == (halving.routes->closed ? Per::kVertex : Per::kStart)) add(end);
  }
}

}  // namespace

std::vector<u128> join_constrained(HalfTree back, HalfTree forth, const Halving& halving, Weights weights,
                                   Modulus modulus, Control& control) {
  constexpr census::JoinTuning kCensusTuning = {0.08, 3};
  const search::Routes* routes = halving.routes;
  const bool is_closed = routes && routes->closed, is_mirrored = &back.tree == &forth.tree;
  const Tuning tuning;
  Room room = {{tuning, control},
               {modulus, kCensusTuning, control, nullptr},
               halving.limits.budget(),
               routes && routes->per != Per::kTotal,
               !weights.all_one()};
  OneForEach<Staircase, Set8x8, Set16x8, Set16x16, Set32x8, LongSet> staircases(room);
  Halves a(back, halving), other(forth, halving), &b = is_mirrored ? a : other;
  const u32 kinds = halving.marks + 1;
  Buffer<u32> names(halving.element_marks.size()), seen(kinds * (is_closed ? names.size() : 1));
  Buffer<i32> used;
  std::vector<u128> table(halving.keys);
  for (u32 stamp = 0; i32 root : halving.roots) {
    // The kind that makes up what this one lacks, or none.
    auto partner_of = [&](u32 kind) {
      const i32 held = kind % kinds + (routes ? halving.element_marks[root] : 0) +
                       (is_closed ? halving.element_marks[kind / kinds] : 0);
      return held <= halving.marks ? kind - kind % kinds + halving.marks - held : UINT32_MAX;
    };
    auto keep_partnered = [&](Halves& side, const Halves& others) {
      for (++stamp; const Half& half : others.all) {
        if (const u32 kind = partner_of(half.kind); kind != UINT32_MAX) seen[kind] = stamp;
      }
      std::erase_if(side.all, [&](const Half& half) { return seen[half.kind] != stamp; });
      sort_by_kind_and_cost(side.all);
      side.credits.assign(room.is_census ? side.all.size() : 0, 0);
    };
    a.list(root, weights, modulus);
    if (a.all.empty()) continue;
    if (!is_mirrored) b.list(root, weights, modulus), keep_partnered(b, a);
    keep_partnered(a, b);
    rank_elements(a, b, names, used);
    staircases.visit(used.size(), std::max(a.longest(), b.longest()), [&](auto& staircase) {
      staircase.prepare(a, b, names, used.size());
      auto run_of = [](const Halves& side, u32 kind) {
        auto [first, end] = std::ranges::equal_range(side.all, kind, {}, &Half::kind);
        return std::pair<size_t, size_t>(first - side.all.begin(), end - side.all.begin());
      };
      for (size_t first = 0; first < a.all.size();) {
        const u32 kind = a.all[first].kind, partner = partner_of(kind);
        const size_t end = run_of(a, kind).second;
        const auto [other_first, other_end] = run_of(b, partner);
        if (is_mirrored && kind == partner) table[0] += staircase.mirrored({first, end});
        if (!is_mirrored || kind < partner)
          table[0] += (1 + is_mirrored) * staircase.stairs({first, end}, {other_first, other_end});
        first = end;
      }
    });
    if (room.is_census)
      add_credits(a, true, root, halving, modulus, table), add_credits(b, false, root, halving, modulus, table);
  }
  for (u128& count : table) count = modulus.reduce(count);
  return table;
}

}  // namespace halves
