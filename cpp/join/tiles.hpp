// The innermost loop of the join: many sets against 512 at once.
#pragma once

#include <cstring>
#include <span>

#include "core/integers.hpp"

namespace halves {

// For one element, a bit for each of 512 sets that says whether it holds the element.
struct alignas(64) Tile {
  static constexpr int kWords = 8;
  u64 words[kWords];
};

// Weighted sets at a fixed stride. Each begins with `length` elements, of which any may be 0 for none.
template <class Element, class Weight = u64>
struct Strided {
  const char* sets;
  const char* weights;
  size_t stride, count, length;

  size_t element(size_t set, size_t position) const {
    return load<std::make_unsigned_t<Element>>(sets + set * stride, position);
  }
  Weight weight(size_t set) const { return load<Weight>(weights + set * stride, 0); }
  u32 half_weight(size_t set, int half) const { return load<u32>(weights + set * stride, half); }
  Strided part(size_t first, size_t size) const {
    return {sets + first * stride, weights + first * stride, stride, size, length};
  }

 private:
  template <class T>
  static T load(const char* base, size_t index) {
    T value;
    std::memcpy(&value, base + index * sizeof(T), sizeof(T));
    return value;
  }
};

// For each word: the sum over the rows of (one 32-bit half of its weight) x (how many of the word's sets it meets).
// That fits while there are under 2^26 rows. `tiles[0]` must be empty, and `length` at least 1.
template <class Element>
using TileSweep = Tile (*)(const Tile* tiles, Strided<Element> rows, int half);

// Sets bit i of one word of the tiles of the elements of column `picked[i]`, for up to 64 columns.
template <class Element>
using TilePlacing = void (*)(Tile* tiles, int word, Strided<Element> columns, std::span<const u32> picked);

template <class Element>
TilePlacing<Element> tile_placing(size_t length);

// Of a sweep in this vector form, beside one in the widest.
double tile_cost(size_t form);

template <class Element>
TileSweep<Element> tile_sweep(size_t form, size_t length);

}  // namespace halves
