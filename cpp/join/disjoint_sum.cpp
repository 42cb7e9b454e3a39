#include "join/disjoint_sum.hpp"

#include <cmath>

namespace halves {
namespace {

constexpr double kEmptyBucketCost = 6;  // cycles

template <class Set>
Strided<typename Set::Element> strided(const Family<Set>& family, Buffer<u32>&) {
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

}  // namespace

template <class Set>
u128 DisjointSum<Set>::sum(const Family<Set>& a, const Family<Set>& b, u32 universe, size_t depth) {
  const Summary &of_a = a.summary, &of_b = b.summary;
  u128 all_pairs = u128(of_a.total) * of_b.total;
  if (!of_a.length || !of_b.length) return all_pairs;

  bool b_is_columns = of_a.length > 1 && (of_b.length == 1 || of_b.count <= of_a.count);
  const Family<Set>&rows = b_is_columns ? a : b, &columns = b_is_columns ? b : a;
  auto [way, cycles] = space_.base_cases.cheapest(rows.summary, columns.summary, universe);
  double elements = of_a.count * of_a.length + of_b.count * of_b.length;
  double per_element = space_.tuning.split_cost * (std::is_same_v<Set, LongSet> ? 8 : 1) / 2;
  if (cycles <= per_element * elements + kEmptyBucketCost * universe) {
    return all_pairs - overlap(way, rows, columns, universe);
  }

  Split<Set>& left = split(a, universe, 2 * depth);
  Split<Set>& right = &a == &b ? left : split(b, universe, 2 * depth + 1);
  auto finish = [&](u32 e) {
    if (left.pending(e)) space_.control.poll();
    left.finish(e, space_.recent);
    if (&a != &b) right.finish(e, space_.recent);
  };

  // Long sets that overlap widely leave more pairs after a split than before. Then taking all pairs is the better way,
  // unless it would cost more than the whole down-closure.
  double closure = std::ldexp(of_a.count, of_a.length) + std::ldexp(of_b.count, of_b.length);
  const bool looks_ahead = cycles < per_element * closure;
  if (looks_ahead) {
    double pairs = 0;
    for (u32 e = universe; e > 0; e--) finish(e), pairs += double(left[e].summary.count) * right[e].summary.count;
    if (pairs > double(of_a.count) * of_b.count) return all_pairs - overlap(way, rows, columns, universe);
  }
  for (u32 e = universe; e > 0; e--) {
    if (!looks_ahead) finish(e);
    all_pairs -= sum(left[e], right[e], e - 1, depth + 1);
    left.discard(e), right.discard(e);
  }
  return all_pairs;
}

template <class Set>
u128 DisjointSum<Set>::overlap(BaseCases::Way way, const Family<Set>& rows, const Family<Set>& columns, u32 universe) {
  Buffer<u32> row_copy, column_copy;
  return space_.base_cases.overlap(way, strided(rows, row_copy), rows.summary, strided(columns, column_copy),
                                   columns.summary, universe);
}

template <class Set>
Split<Set>& DisjointSum<Set>::split(const Family<Set>& family, u32 universe, size_t place) {
  if (splits_.size() <= place) splits_.resize(place + 1);
  Split<Set>& split = splits_[place];
  split.reset(1, universe);
  split.add(family.entries);
  return split;
}

#define HALVES_DEFINE(Set) template class DisjointSum<Set>;
HALVES_FOR_EACH_SET(HALVES_DEFINE)

}  // namespace halves
