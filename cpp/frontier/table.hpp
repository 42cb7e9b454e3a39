// A table holds the states of one node of the decomposition: for each a key of a few words, and a polynomial.
#pragma once

#include "frontier/polynomials.hpp"

namespace halves::frontier {

struct Table {
  size_t words = 1;  // of a key
  Buffer<u64> keys = {};
  Polynomials values = {};

  size_t size() const { return keys.size() / words; }
  size_t bytes() const { return 8 * (keys.size() + values.words.size()) + sizeof(Window) * values.windows.size(); }
  const u64* key(size_t state) const { return &keys[state * words]; }
  bool empty_key(size_t state) const {
    return std::all_of(key(state), key(state) + words, [](u64 word) { return !word; });
  }
};

// Calls `loop(words)` with a constant: the length of a short key, or else 0.
template <class Loop>
void with_words(size_t words, Loop loop) {
  words == 1   ? loop(std::integral_constant<size_t, 1>())
  : words == 2 ? loop(std::integral_constant<size_t, 2>())
  : words == 3 ? loop(std::integral_constant<size_t, 3>())
  : words == 4 ? loop(std::integral_constant<size_t, 4>())
               : loop(std::integral_constant<size_t, 0>());
}

// A large table, in pieces. A key may occur more than once, and then stands for the sum of its polynomials.
using Pieces = std::vector<Table>;

// Sorts the states of some pieces into `count` tables, keeping their order. It drops those that have no coefficients,
// or for which `bucket_of(key)` is `count`.
Pieces dealt(std::span<const Table> pieces, size_t words, size_t count,
             const std::function<size_t(const u64*)>& bucket_of);

// A copy without spare room, of the states that have coefficients and pass the test, if there is one.
Table kept(const Table& table, const std::function<bool(const u64*)>& test);

Table merged(Pieces pieces, size_t words);

}  // namespace halves::frontier
