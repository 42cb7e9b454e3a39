#include "join/tiles.hpp"

#include "core/simd.hpp"
#include "join/tuning.hpp"

namespace halves {
namespace {

// Both loops are compiled for every short length, which unrolls them. kLength = 0 stands for any.
template <size_t kLength = 10, class Pick>
auto unrolled(size_t length, Pick pick) {
  if constexpr (kLength > 0) {
    if (length != kLength) return unrolled<kLength - 1>(length, pick);
  }
  return pick(std::integral_constant<size_t, kLength>{});
}

template <class Element, size_t kLength>
void place(Tile* tiles, int word, Strided<Element> columns, std::span<const u32> picked) {
  for (u64 bit = 1; u32 column : picked) {
    for (size_t i = 0; i < (kLength ? kLength : columns.length); i++)
      tiles[columns.element(column, i)].words[word] |= bit;
    bit *= 2;
  }
}

template <class Form, class Element, size_t kLength>
[[gnu::always_inline]] inline Tile sweep(const Tile* tiles, Strided<Element> rows, int half) {
  using Words = Form::U64;
  constexpr size_t kVectors = sizeof(Tile) / sizeof(Words);
  Words sums[kVectors] = {};
  for (size_t row = 0; row < rows.count; row++) {
    Words met[kVectors] = {};
    for (size_t i = 0; i < (kLength ? kLength : rows.length); i++) {
      const Words* tile = reinterpret_cast<const Words*>(tiles + rows.element(row, i));
      for (size_t at = 0; at < kVectors; at++) met[at] |= tile[at];
    }
    for (size_t at = 0; at < kVectors; at++) Form::add_ones(sums[at], met[at], rows.half_weight(row, half));
  }
  Tile all;  // one by one, which keeps the sums in registers until here
  for (size_t at = 0; at < kVectors; at++) reinterpret_cast<Words*>(&all)[at] = sums[at];
  return all;
}

}  // namespace

size_t best_vector_form() { return simd::best_form(); }

double tile_cost(size_t form) {
  return !form ? 5 : simd::with_form(form, []<class Form>(Form) { return 0.5 + 32.0 / Form::kWidth; });
}

template <class Element>
TileSweep<Element> tile_sweep(size_t form, size_t length) {
  return simd::with_form(form, [=]<class Form>(Form) {
    // The portable form is slow for other reasons than its inner loop.
    return unrolled<std::is_same_v<Form, simd::Portable> ? 0 : 10>(
        length, [](auto known) -> TileSweep<Element> { return Form::template run<sweep<Form, Element, known()>>; });
  });
}

template <class Element>
TilePlacing<Element> tile_placing(size_t length) {
  return unrolled(length, [](auto known) -> TilePlacing<Element> { return place<Element, known()>; });
}

template TilePlacing<u8> tile_placing(size_t);
template TilePlacing<std::int16_t> tile_placing(size_t);
template TilePlacing<i32> tile_placing(size_t);
template TileSweep<u8> tile_sweep(size_t, size_t);
template TileSweep<std::int16_t> tile_sweep(size_t, size_t);
template TileSweep<i32> tile_sweep(size_t, size_t);

}  // namespace halves
