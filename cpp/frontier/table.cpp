#include "frontier/table.hpp"

#include <cmath>

#include "core/pacer.hpp"

namespace halves::frontier {

Pieces dealt(std::span<const Table> pieces, size_t words, size_t count,
             const std::function<size_t(const u64*)>& bucket_of) {
  struct Fill {
    size_t states = 0, coefficients = 0;
  };
  Pacer<1 << 16> pacer;
  std::vector<Fill> fills(count + 1);
  Buffer<std::uint16_t> buckets;
  size_t limbs = pieces.empty(), graded = 0;
  double bits = 0;
  for (const Table& piece : pieces) {
    limbs = std::max(limbs, piece.values.limbs), graded |= !piece.values.windows.empty();
    bits = std::max(bits, piece.values.bits + std::log2(pieces.size()));
    for (size_t state = 0, size = piece.size(); state < size; ++state) {
      u32 coefficients = piece.values.window(state).size;
      Fill& fill = fills[buckets.emplace_back(!coefficients ? count : bucket_of ? bucket_of(piece.key(state)) : 0)];
      ++fill.states, fill.coefficients += coefficients;
      pacer.spend(1);
    }
  }
  Pieces tables(count, Table{words, {}, {{}, {}, limbs, bits}});
  for (size_t at = 0; at < count; ++at) {
    Fill fill = std::exchange(fills[at], {});
    if (fill.coefficients >> 32) throw std::bad_alloc();
    resize_polling(tables[at].keys, fill.states * words);
    resize_polling(tables[at].values.windows, fill.states * graded);
    resize_polling(tables[at].values.words, fill.coefficients * limbs);
  }
  const std::uint16_t* bucket = buckets.data();
  for (const Table& piece : pieces) {
    for (size_t state = 0, size = piece.size(); state < size; ++state, ++bucket) {
      if (*bucket == count) continue;
      Table& table = tables[*bucket];
      Fill& fill = fills[*bucket];
      Window window = piece.values.window(state);
      for (size_t word = 0; word < words; ++word) table.keys[fill.states * words + word] = piece.key(state)[word];
      if (graded) table.values.windows[fill.states] = {window.low, window.size, u32(fill.coefficients)};
      if (limbs) piece.values.copy(window.start, window.size, &table.values.words[fill.coefficients * limbs], limbs);
      ++fill.states, fill.coefficients += window.size;
      pacer.spend(window.size * limbs);
    }
  }
  return tables;
}

Table kept(const Table& table, const std::function<bool(const u64*)>& test) {
  if (!test) return std::move(dealt({&table, 1}, table.words, 1, nullptr)[0]);
  return std::move(dealt({&table, 1}, table.words, 1, [&](const u64* key) { return !test(key); })[0]);
}

Table merged(Pieces pieces, size_t words) {
  return std::move(pieces.size() == 1 ? pieces[0] : dealt(pieces, words, 1, nullptr)[0]);
}

}  // namespace halves::frontier
