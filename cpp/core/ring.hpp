// The rings that loops count in. Python bounds the result and picks the moduli (halves.arithmetic.moduli).
#pragma once

#include <algorithm>
#include <bit>

#include "core/integers.hpp"

namespace halves {

// Integers modulo 2^64 or 2^128.
template <class Word>
struct Wrapping {
  using Value = Word;
  Value from(u128 x) const { return Value(x); }
  Value add(Value a, Value b) const { return a + b; }
  Value sub(Value a, Value b) const { return a - b; }
  Value mul(Value a, Value b) const { return a * b; }
};

// Integers modulo an odd prime below 2^62. Operands must be reduced.
class Residues {
 public:
  using Value = u64;
  explicit Residues(u64 prime)
      : prime_(prime), shift_(std::bit_width(prime) - 2), reciprocal_((u128(1) << (shift_ + 64)) / prime) {}

  Value from(u128 x) const { return x < prime_ ? u64(x) : u64(x % prime_); }
  Value add(Value a, Value b) const { return reduce_once(a + b); }
  Value sub(Value a, Value b) const { return reduce_once(a + prime_ - b); }

  // Barrett: each of the two truncated factors and the final floor loses under 1 of the quotient,
  // so the remainder is under 3 * prime, which fits in 64 bits.
  Value mul(Value a, Value b) const {
    u128 product = u128(a) * b;
    u64 quotient = u128(u64(product >> shift_)) * reciprocal_ >> 64;
    return reduce_once(reduce_once(u64(product) - quotient * prime_));
  }

 private:
  u64 reduce_once(u64 x) const { return x >= prime_ ? x - prime_ : x; }

  u64 prime_;
  int shift_;
  u64 reciprocal_;
};

// 2^64, 2^128, or an odd prime below 2^62. It is also the ring itself, chosen at run time, for a loop that is too long
// to compile once for each. Then its operands are words, and only a result that is put together by `reduce` is wide.
class Modulus {
 public:
  Modulus(u64 prime = 0, bool wide = false) : prime(prime), wide(wide), residues_(prime ? prime : 3) {}

  u64 prime;  // 0 for a power of two
  bool wide;

  u64 from(u64 x) const { return prime && x >= prime ? x % prime : x; }
  u64 add(u64 a, u64 b) const { return std::min(a + b, a + b - prime); }
  u64 sub(u64 a, u64 b) const { return add(a, prime - b); }
  u64 mul(u64 a, u64 b) const { return prime ? residues_.mul(a, b) : a * b; }
  u128 reduce(u128 x) const { return prime ? x % prime : wide ? x : u64(x); }

  // Calls `body` with the ring of its words as a type.
  template <class Body>
  auto with_word_ring(Body body) const {
    return prime ? body(residues_) : body(Wrapping<u64>{});
  }

 private:
  Residues residues_;
};

// Calls `body` with the ring of the modulus as a type.
template <class Body>
auto with_ring(Modulus modulus, Body body) {
  return modulus.wide ? body(Wrapping<u128>{}) : modulus.with_word_ring(body);
}

}  // namespace halves
