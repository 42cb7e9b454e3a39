#include "join/disjoint_sum.hpp"

#include <cmath>

namespace halves {
namespace {

constexpr double kEmptyBucketCost = 6;  // cycles

template <class Set>
Strided<typename Set::Element, WeightOf<Set>> strided(const Family<Set>& family, Buffer<u32>&) {
  auto* first = reinterpret_cast<const char*>(family.entries.data());
  return {first, first + sizeof(Set), sizeof(Entry<Set>), family.summary.count, family.summary.length};
}

// Long sets are copied out of the heap, each after its weight.
Strided<i32> strided(const Family<LongSet>& family, Buffer<u32>& copy) {
  size_t width = 2 + family.summary.length;
  copy.resize(width * family.summary.count);
  u32* row = copy.data();
  for (const auto& [set, weight] : family.entries) {
    row[0] = u32(weight), row[1] = weight >> 32;
    std::copy(set.falling.begin(), set.falling.end(), row + 2);
    row += width;
  }
  auto* first = reinterpret_cast<const char*>(copy.data());
  return {first + sizeof(u64), first, width * sizeof(u32), family.summary.count, family.summary.length};
}

template <class Set>
struct NumberJoin {
  using Sum = SumOf<Set>;
  using Side = const Family<Set>;

  JoinSpace& space;
  Splits<Split<Set>>& splits;
  BaseCases::Choice choice = {};  // the latest, like the next
  bool b_is_columns = false;

  Verdict judge(Side& a, Side& b, u32 universe) {
    const auto &of_a = a.summary, &of_b = b.summary;
    if (!of_a.length || !of_b.length) return Verdict::kBaseCase;
    b_is_columns = of_a.length > 1 && (of_b.length == 1 || of_b.count <= of_a.count);
    choice = space.base_cases.cheapest(b_is_columns ? of_a : of_b, b_is_columns ? of_b : of_a, universe);
    double elements = of_a.count * of_a.length + of_b.count * of_b.length;
    double per_element = space.tuning.split_cost * (std::is_same_v<Set, LongSet> ? 8 : 1) / 2;
    if (choice.cycles <= per_element * elements + kEmptyBucketCost * universe) return Verdict::kBaseCase;
    double closure = std::ldexp(of_a.count, of_a.length) + std::ldexp(of_b.count, of_b.length);
    return choice.cycles < per_element * closure ? Verdict::kSplitIfPairsFall : Verdict::kSplit;
  }

  Sum base_case(Side& a, Side& b, u32 universe, size_t) {
    const Sum all_pairs = product_of_totals(a, b);
    if (!a.summary.length || !b.summary.length) return all_pairs;
    Side &rows = b_is_columns ? a : b, &columns = b_is_columns ? b : a;
    Buffer<u32> row_copy, column_copy;
    return all_pairs - space.base_cases.overlap(choice.way, strided(rows, row_copy), rows.summary,
                                                strided(columns, column_copy), columns.summary, universe);
  }

  void split(Split<Set>& split, Side& family, u32 universe) { split.reset(1, universe), split.add(family.entries); }
  void complete(Split<Set>& split, u32 e) { space.control.poll(), split.finish(e, space.recent); }

  u32 next_element(Split<Set>& left, Split<Set>& right, u32 e) {
    while (--e && !left.pending(e) && !right.pending(e)) continue;
    return e;
  }

  Sum product_of_totals(Side& a, Side& b, auto&&...) { return Set::Ring::product(a.summary.total, b.summary.total); }
};

}  // namespace

template <class Set>
SumOf<Set> DisjointSum<Set>::operator()(const Family<Set>& a, const Family<Set>& b, u32 universe) {
  NumberJoin<Set> join{space_, splits_};
  return disjoint_sum(join, a, b, universe);
}

#define HALVES_DEFINE(Set) template class DisjointSum<Set>;
HALVES_FOR_EACH_SET(HALVES_DEFINE)
#undef HALVES_DEFINE

}  // namespace halves
