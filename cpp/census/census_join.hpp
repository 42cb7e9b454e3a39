// The Disjoint Sum, term by term rather than added up.
//
// It is linear in each half's weight, and the coefficient is the weight of all that is disjoint from that half:
//
//     apart(x, B) = total(B) - (the sum over e in x of apart(x|e, B|e))
//
// So the same splits serve, and each bucket's results are handed back the way its sets came. For pairs, the totals
// are vectors over the halves' ends, their product is an outer product, and nothing needs handing back.
#pragma once

#include <cmath>

#include "census/halves.hpp"
#include "census/pair_sums.hpp"
#include "census/subset_table.hpp"
#include "census/traced_split.hpp"
#include "join/recursion.hpp"

namespace halves::census {

// What the joins over all types of sets share.
struct JoinRoom {
  Modulus ring;
  JoinTuning tuning;
  Control& control;
  PairSums* pairs;  // null unless the census is of pairs
  SubsetTable tables[2] = {};
  RecentSets recent = {};
  Buffer<Two> sums = {};
  Buffer<u64> marks = {};  // by element; all zero between uses
};

// A Join for `disjoint_sum`, whose results are left in the families. The terms at odd depths are subtracted.
template <class Set>
class CensusJoin {
 public:
  using Sum = int;  // always 0
  using Split = TracedSplit<Set>;

  explicit CensusJoin(JoinRoom& room) : room_(room) {}

  // Replaces each weight of `a`, and if `mutual` of `b`, by that of the other side's disjoint halves; or adds to the
  // pair sums. The sides are one family, or share no half.
  void operator()(Halves<Set> a, Halves<Set> b, u32 universe, bool mutual) {
    const bool same = a.data() == b.data() && a.size() == b.size();
    answers_b_ = mutual && !same;
    grow_to(room_.marks, universe + 1);
    disjoint_sum(*this, a, same ? a : b, universe);
  }

  Splits<Split> splits;

  Verdict judge(Halves<Set> a, Halves<Set> b, u32 universe) {
    way_ = Way::kAllPairs;
    if (a.empty() || b.empty()) return Verdict::kBaseCase;
    size_t length_a = longest_set(a), length_b = a.data() == b.data() ? length_a : longest_set(b);
    if (!length_a || !length_b) return Verdict::kBaseCase;

    double by_pairs = double(a.size()) * b.size() * room_.tuning.pair_cost;
    double elements = a.size() * length_a + b.size() * length_b;
    bool tabled = suits_table(b, length_b, universe) && (!answers_b_ || suits_table(a, length_a, universe));
    way_ = tabled && length_a <= SubsetTable::kLongest && elements * kTableCost < by_pairs ? Way::kTable : Way::kPairs;
    if (way_ == Way::kTable || by_pairs <= elements + kEmptyBucketCost * universe) return Verdict::kBaseCase;
    double closure = std::ldexp(a.size(), length_a) + std::ldexp(b.size(), length_b);
    return by_pairs < closure ? Verdict::kSplitIfPairsFall : Verdict::kSplit;
  }

  int base_case(Halves<Set> a, Halves<Set> b, u32 universe, size_t depth) {
    if (way_ == Way::kAllPairs) add_all_pairs(a, b, depth % 2);
    if (way_ == Way::kPairs) add_disjoint_pairs(a, b, depth % 2);
    if (way_ == Way::kTable) by_table(a, b, universe, depth % 2);
    return 0;
  }

  void split(Split& split, Halves<Set> family, u32 universe) {
    split.split(family, universe, room_.ring, room_.recent, room_.control);
  }
  void complete(Split&, u32) {}  // `split` has done it

  u32 next_element(Split& left, Split& right, u32 e) {
    while (--e && left[e].empty() && right[e].empty()) continue;
    return e;
  }

  int product_of_totals(Halves<Set> a, Halves<Set> b, Split& left, Split& right, size_t depth) {
    add_all_pairs(a, b, depth % 2);
    if (room_.pairs) return 0;
    left.hand_back(a, room_.ring, room_.control);
    if (answers_b_) right.hand_back(b, room_.ring, room_.control);
    return 0;
  }

 private:
  static constexpr size_t kRowsPerPoll = 1 << 14;
  static constexpr size_t kLargestTabled = 1 << 14;  // the table of a larger family would leave the cache
  static constexpr double kEmptyBucketCost = 0.1;    // beside one element of one set
  static constexpr double kTableCost = 0.3;          // likewise

  bool suits_table(Halves<Set> family, size_t length, u32 universe) const {
    return !room_.pairs && length <= std::min(room_.tuning.table_length, SubsetTable::kLongest) &&
           (length == 1 || family.size() <= kLargestTabled) && universe >> SubsetTable::kElementBits == 0;
  }

  void by_table(Halves<Set> a, Halves<Set> b, u32 universe, bool negative) {
    auto& [of_a, of_b] = room_.tables;
    of_b.fill(b, universe, negative, room_.ring);
    if (answers_b_) of_a.fill(a, universe, negative, room_.ring);
    of_b.look_up(a, room_.ring);
    if (answers_b_) of_a.look_up(b, room_.ring), of_a.clear();
    of_b.clear();
  }

  void add_all_pairs(Halves<Set> a, Halves<Set> b, bool negative) {
    if (room_.pairs) return a.empty() || b.empty() ? void() : room_.pairs->add_all(a, b, negative);
    const Modulus ring = room_.ring;
    Two of_a, of_b;
    for (const Half<Set>& half : a) add_to(ring, of_a, half.weight);
    for (const Half<Set>& half : b) add_to(ring, of_b, half.weight);
    of_a = negated(ring, of_a, negative), of_b = negated(ring, of_b, negative);
    for (Half<Set>& half : a) half.weight = of_b;
    for (Half<Set>& half : b) half.weight = of_a;
  }

  void add_disjoint_pairs(Halves<Set> a, Halves<Set> b, bool negative) {
    const Modulus ring = room_.ring;
    if (room_.pairs) {
      return each_row(a, b, [&](size_t row, size_t first, u64 disjoint) {
        u64 weight = negated(ring, a[row].weight, negative).even;
        for (; weight && disjoint; disjoint &= disjoint - 1) {
          const Half<Set>& column = b[first + std::countr_zero(disjoint)];
          room_.pairs->add(a[row].end, weight, column.end, column.weight);
        }
      });
    }
    bool same = a.data() == b.data();
    if (a.size() < b.size()) std::swap(a, b);
    room_.sums.assign(a.size() + (same ? 0 : b.size()), {});
    Two *for_a = room_.sums.data(), *for_b = same ? for_a : for_a + a.size();
    each_row(a, b, [&](size_t row, size_t first, u64 disjoint) {
      Two weight = a[row].weight, sum = for_a[row];
      for (; disjoint; disjoint &= disjoint - 1) {
        size_t column = first + std::countr_zero(disjoint);
        add_to(ring, sum, b[column].weight);
        if (!same) add_to(ring, for_b[column], weight);
      }
      for_a[row] = sum;
    });
    for (Half<Set>& half : a) half.weight = negated(ring, *for_a++, negative);
    for (Half<Set>& half : b) half.weight = negated(ring, *for_b++, negative);
  }

  // Calls `visit(row, first column, bits)` with the columns that are disjoint from each row, 64 at a time.
  template <class Visit>
  void each_row(Halves<Set> rows, Halves<Set> columns, Visit visit) {
    u64* marks = room_.marks.data();
    for (size_t first = 0; first < columns.size(); first += 64) {
      Halves<Set> some = columns.subspan(first, std::min<size_t>(64, columns.size() - first));
      u64 all = 0;
      for (const Half<Set>& column : some) {
        column.set.for_each([&](u32 element) { marks[element] |= all + 1; });
        all = 2 * all + 1;
      }
      for (size_t row = 0; row < rows.size(); ++row) {
        if (row % kRowsPerPoll == 0) room_.control.poll();
        u64 met = 0;
        rows[row].set.for_each([&](u32 element) { met |= marks[element]; });
        visit(row, first, all & ~met);
      }
      for (const Half<Set>& column : some) column.set.for_each([&](u32 element) { marks[element] = 0; });
    }
  }

  JoinRoom& room_;
  bool answers_b_ = false;
  enum class Way { kAllPairs, kPairs, kTable } way_ = {};  // the latest that `judge` found
};

}  // namespace halves::census
