#include "join/base_cases.hpp"

#include <algorithm>
#include <bit>

namespace halves {
namespace {

constexpr u32 kLargestTable = 18;  // elements; a larger table would leave the cache
constexpr size_t kRowsPerPoll = 1 << 16;

template <class Sets, class Visit>
void for_each_element(Sets sets, size_t set, Visit visit) {
  for (size_t i = 0; i < sets.length; i++) visit(sets.element(set, i));
}

// A row meets a set of one element in at most one place, so the weights of its elements just add up.
template <class Ring, class Sets>
Ring::Sum by_singletons(Sets rows, Sets columns, typename Ring::Weight* marks) {
  for (size_t column = 0; column < columns.count; column++) marks[columns.element(column, 0)] += columns.weight(column);
  marks[0] = 0;
  typename Ring::Sum sum = {};
  for (size_t row = 0; row < rows.count; row++) {
    typename Ring::Weight met = 0;
    for_each_element(rows, row, [&](size_t element) { met += marks[element]; });
    sum += Ring::product(met, rows.weight(row));
  }
  for (size_t column = 0; column < columns.count; column++) marks[columns.element(column, 0)] = 0;
  return sum;
}

}  // namespace

BaseCases::Choice BaseCases::cheapest(const Summary<u64>& rows, const Summary<u64>& columns, u32 universe) const {
  double elements = rows.count * rows.length + columns.count * columns.length;
  if (columns.length == 1) return {Way::kSingletons, 0};
  if (columns.count <= tuning_.few_columns) return {Way::kFewColumns, 0};

  // A column takes one bit for each 1 in its weight, and each binary digit in use begins a new word.
  double digits = std::bit_width(columns.weight_bits), mean_digits = std::bit_width(columns.total / columns.count);
  double bits = columns.count * (0.7 + 0.3 * std::max(mean_digits, digits - 16));
  double tiles = 1 + (bits + 32 * digits) / (64 * Tile::kWords), halves = rows.weight_bits >> 32 ? 2 : 1;
  double sweep = (3.5 + 0.5 * rows.length) * tile_cost_;
  Choice best = {Way::kTiles, bits * (6 + 2 * columns.length) + tiles * halves * rows.count * sweep};
  if (universe <= kLargestTable) {
    double cycles = tuning_.table_cost * (universe << universe) + 2 * elements;
    if (cycles < best.cycles) best = {Way::kTable, cycles};
  }
  return best;
}

template <class Element>
u128 BaseCases::overlap(Way way, Strided<Element> rows, const Summary<u64>& of_rows, Strided<Element> columns,
                        const Summary<u64>& of_columns, u32 universe) {
  if (way == Way::kTable) return u128(of_rows.total) * of_columns.total - disjoint_by_table(rows, columns, universe);
  if (way == Way::kTiles) return by_tiles(rows, of_rows.weight_bits >> 32, columns, of_columns.weight_bits, universe);
  grow_to(marks_, universe + 1);
  return way == Way::kSingletons ? by_singletons<Words>(rows, columns, marks_.data())
                                 : by_few_columns<Words>(rows, columns);
}

// Reals have no binary digits to slice, so pairs are taken one by one.
BaseCases::Choice BaseCases::cheapest(const Summary<Real>& rows, const Summary<Real>& columns, u32) const {
  if (columns.length == 1) return {Way::kSingletons, 0};
  return {Way::kFewColumns,
          columns.count <= tuning_.few_columns ? 0 : tuning_.real_pair_cost * rows.count * columns.count};
}

template <class Element>
RealSum BaseCases::overlap(Way way, Strided<Element, Real> rows, const Summary<Real>&, Strided<Element, Real> columns,
                           const Summary<Real>&, u32 universe) {
  grow_to(marks_, universe + 1), grow_to(real_marks_, universe + 1);
  if (way == Way::kSingletons) return by_singletons<Reals>(rows, columns, real_marks_.data());
  RealSum sum;
  for (size_t first = 0; first < columns.count; first += 64) {
    for (size_t row = 0; row < rows.count; row += kRowsPerPoll) {
      control_.poll();
      sum += by_few_columns<Reals>(rows.part(row, std::min(kRowsPerPoll, rows.count - row)),
                                   columns.part(first, std::min<size_t>(64, columns.count - first)));
    }
  }
  return sum;
}

template <class Ring, class Sets>
Ring::Sum BaseCases::by_few_columns(Sets rows, Sets columns) {
  u64* marks = marks_.data();
  for (size_t column = 0; column < columns.count; column++) {
    for_each_element(columns, column, [&](size_t element) { marks[element] |= u64(1) << column; });
  }
  marks[0] = 0;
  typename Ring::Sum sum = {};
  for (size_t row = 0; row < rows.count; row++) {
    u64 met = 0;
    for_each_element(rows, row, [&](size_t element) { met |= marks[element]; });
    if (!met) continue;
    auto weight = columns.weight(std::countr_zero(met));
    while (met &= met - 1) weight += columns.weight(std::countr_zero(met));
    sum += Ring::product(weight, rows.weight(row));
  }
  for (size_t column = 0; column < columns.count; column++) {
    for_each_element(columns, column, [&](size_t element) { marks[element] = 0; });
  }
  return sum;
}

// All pairs, bit-sliced. Counting bits can't weigh them, so a column appears once for each 1 in its weight, and each
// word of a tile holds columns of one binary digit.
template <class Element>
u128 BaseCases::by_tiles(Strided<Element> rows, bool heavy_rows, Strided<Element> columns, u64 planes, u32 universe) {
  grow_to(tiles_, universe + 1), grow_to(alive_, columns.count), grow_to(picked_, columns.count + 64 * Tile::kWords);
  Tile* tiles = tiles_.data();
  u32 *alive = alive_.data(), *picked = picked_.data();
  TileSweep<Element> sweep = tile_sweep<Element>(tuning_.vector_form, rows.length);
  TilePlacing<Element> place = tile_placing<Element>(columns.length);
  int digit_of[Tile::kWords], words = 0;
  size_t placed = 0;  // `picked` begins with the columns that are in the tiles now
  u128 sum = 0;

  auto sweep_and_clear = [&](std::span<const u32> in_tiles) {
    tiles[0] = {};
    for (size_t first = 0; first < rows.count; first += kRowsPerPoll) {
      control_.poll();
      for (int half = 0; half <= heavy_rows; half++) {
        Tile sums = sweep(tiles, rows.part(first, std::min(kRowsPerPoll, rows.count - first)), half);
        for (int word = 0; word < words; word++) sum += u128(sums.words[word]) << (digit_of[word] + 32 * half);
      }
    }
    if (universe < 2 * in_tiles.size() * columns.length) {
      std::memset(tiles, 0, (universe + 1) * sizeof(Tile));
    } else {
      for (u32 column : in_tiles) for_each_element(columns, column, [&](size_t element) { tiles[element] = {}; });
    }
    words = 0;
  };

  size_t alive_count = columns.count;
  for (u32 column = 0; column < columns.count; column++) alive[column] = column;
  for (; planes; planes &= planes - 1) {
    int digit = std::countr_zero(planes);
    size_t picked_end = placed, still_alive = 0, swept = 0;
    for (size_t i = 0; i < alive_count; i++) {
      u32 column = picked[picked_end] = alive[still_alive] = alive[i];
      u64 high_digits = columns.weight(column) >> digit;
      picked_end += high_digits & 1, still_alive += high_digits > 1;
    }
    alive_count = still_alive;
    while (placed < picked_end) {
      size_t count = std::min<size_t>(64, picked_end - placed);
      place(tiles, words, columns, {picked + placed, count});
      placed += count, digit_of[words++] = digit;
      if (words == Tile::kWords) sweep_and_clear({picked + std::exchange(swept, placed), picked + placed});
    }
    if (swept) placed = std::copy(picked + swept, picked + placed, picked) - picked;
  }
  if (words) sweep_and_clear({picked, placed});
  return sum;
}

// One dense zeta transform: each cell comes to hold the weight of the columns inside its set.
template <class Element>
u128 BaseCases::disjoint_by_table(Strided<Element> rows, Strided<Element> columns, u32 universe) {
  auto mask_of = [](Strided<Element> sets, size_t set) {
    size_t mask = 0;
    for_each_element(sets, set, [&](size_t element) { mask |= size_t(1) << element; });
    return mask >> 1;
  };
  size_t size = size_t(1) << universe;
  cells_.assign(size, 0);
  u64* cells = cells_.data();
  for (size_t column = 0; column < columns.count; column++) cells[mask_of(columns, column)] += columns.weight(column);
  for (size_t bit = 1; bit < size; bit *= 2) {
    for (size_t block = 0; block < size; block += 2 * bit) {
      for (size_t cell = block; cell < block + bit; cell++) cells[cell + bit] += cells[cell];
    }
  }
  u128 sum = 0;
  for (size_t row = 0; row < rows.count; row++) sum += u128(rows.weight(row)) * cells[mask_of(rows, row) ^ (size - 1)];
  return sum;
}

#define HALVES_DEFINE(Element, Weight, Sum)                                                                        \
  template Sum BaseCases::overlap(Way, Strided<Element, Weight>, const Summary<Weight>&, Strided<Element, Weight>, \
                                  const Summary<Weight>&, u32)
HALVES_DEFINE(u8, u64, u128);
HALVES_DEFINE(std::int16_t, u64, u128);
HALVES_DEFINE(i32, u64, u128);
HALVES_DEFINE(std::int16_t, Real, RealSum);
HALVES_DEFINE(i32, Real, RealSum);
#undef HALVES_DEFINE

}  // namespace halves
