// Integers of several 64-bit limbs, least first, in two's complement. Sums wrap at their own length.
#pragma once

#include <algorithm>

#include "core/integers.hpp"

namespace halves::frontier {

struct Multiword {
  const u64* limbs;
  size_t size;

  u64 sign() const { return i64(limbs[size - 1]) >> 63; }
  u64 operator[](size_t at) const { return at < size ? limbs[at] : sign(); }
  u128 low() const { return u128((*this)[1]) << 64 | limbs[0]; }
};

inline void add(u64* sum, size_t size, Multiword term) {
  u64 carry = 0;
  for (size_t at = 0; at < size; ++at) {
    const u64 own = sum[at], part = own + term[at], total = part + carry;  // GCC would keep a u128 on the stack
    sum[at] = total, carry = (part < own) | (total < part);
  }
}

inline void add_multiple(u64* sum, size_t size, Multiword term, u64 factor) {
  u64 carry = 0, sign = term.sign();
  auto step = [&](size_t at, u64 limb) {
    u128 total = u128(limb) * factor + sum[at] + carry;
    sum[at] = u64(total), carry = total >> 64;
  };
  size_t at = 0;
  for (; at < std::min(size, term.size); ++at) step(at, term.limbs[at]);
  for (; at < size && (carry | sign); ++at) step(at, sign);
}

// Quickest if `other` is the shorter or the sparser.
inline void add_product(u64* sum, size_t size, Multiword one, Multiword other) {
  for (size_t at = 0, end = other.sign() ? size : std::min(size, other.size); at < end; ++at) {
    if (other[at]) add_multiple(sum + at, size - at, one, other[at]);
  }
}

}  // namespace halves::frontier
