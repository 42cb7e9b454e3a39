// Sets of elements 1, 2, 3, ..., kept in falling order. Commoner elements get smaller numbers, so `top` is the rarest.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <span>
#include <type_traits>

#include "core/buffer.hpp"
#include "core/hashing.hpp"
#include "join/weights.hpp"

namespace halves {

// A set in a few machine words: one element in each lane, from the lowest lane up, and 0 in the lanes left over.
// Its type also says in which ring it is weighed.
template <class Lane, size_t kWords, class OwnRing = Words>
struct PackedSet {
  using Element = Lane;
  using Ring = OwnRing;
  static constexpr int kBits = 8 * sizeof(Lane);
  static constexpr size_t kCapacity = kWords * 64 / kBits;
  static constexpr u64 kLargest = std::numeric_limits<Lane>::max();

  std::array<u64, kWords> words = {};

  u32 top() const { return words[0] & kLargest; }

  PackedSet rest() const {
    PackedSet out;
    for (size_t i = 0; i < kWords; i++) {
      out.words[i] = words[i] >> kBits | (i + 1 < kWords ? words[i + 1] << (64 - kBits) : 0);
    }
    return out;
  }

  // One step of insertion sort in all lanes at once: each keeps its own, or takes the new element or its neighbour's.
  PackedSet with(u32 element) const {
    typedef Lane Lanes __attribute__((vector_size(8)));
    PackedSet out;
    auto added = Lanes(element * kOnes);
    for (size_t i = 0; i < kWords; i++) {
      auto own = Lanes(words[i]), before = Lanes(words[i] << kBits | (i ? words[i - 1] >> (64 - kBits) : kLargest));
      Lanes pushed = before < added ? before : added;
      out.words[i] = u64(own > pushed ? own : pushed);
    }
    return out;
  }

  // Also true of 0, if the set has room left.
  bool contains(u32 element) const {
    u64 zero_lanes = 0;
    for (u64 word : words) {
      u64 difference = word ^ element * kOnes;
      zero_lanes |= (difference - kOnes) & ~difference;
    }
    return zero_lanes & kOnes << (kBits - 1);
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (u64 word : words) {
      for (; word; word >>= kBits) visit(u32(word & kLargest));
    }
  }

  size_t size() const {
    size_t lanes = 0;
    for (u64 word : words) lanes += (std::bit_width(word) + kBits - 1) / kBits;
    return lanes;
  }

  // Makes this at least as long as `other`, with no meaningful elements: the quick way to find a greatest size.
  void stretch_to(const PackedSet& other) {
    for (size_t i = 0; i < kWords; i++) words[i] |= other.words[i];
  }

  // The high bits are the good ones.
  u64 hash() const {
    u64 mixed = 0;
    for (u64 word : words) mixed = (std::rotl(mixed, 29) ^ word) * kSpread;
    return mixed;
  }

  bool operator==(const PackedSet& other) const {
    u64 difference = 0;
    for (size_t i = 0; i < kWords; i++) difference |= words[i] ^ other.words[i];
    return !difference;
  }

 private:
  static constexpr u64 kOnes = ~u64(0) / ((u64(1) << kBits) - 1);
};

// The same for sets of any size, on the heap.
struct LongSet {
  using Element = i32;
  using Ring = Words;

  Buffer<u32> falling;

  u32 top() const { return falling.empty() ? 0 : falling[0]; }
  LongSet rest() const { return {{falling.begin() + !falling.empty(), falling.end()}}; }
  LongSet with(u32 element) const {
    LongSet out{Buffer<u32>(size() + 1)};
    std::merge(falling.begin(), falling.end(), &element, &element + 1, out.falling.begin(), std::greater{});
    return out;
  }
  bool contains(u32 element) const {
    return !element || std::binary_search(falling.begin(), falling.end(), element, std::greater{});
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for (u32 element : falling) visit(element);
  }
  size_t size() const { return falling.size(); }
  void stretch_to(const LongSet& other) { falling.resize(std::max(size(), other.size())); }
  u64 hash() const {
    u64 mixed = 0;
    for (u32 element : falling) mixed = (std::rotl(mixed, 29) ^ element) * kSpread;
    return mixed;
  }
  bool operator==(const LongSet&) const = default;
};

template <class Set>
using WeightOf = Set::Ring::Weight;
template <class Set>
using SumOf = Set::Ring::Sum;

// Item i of a row is the element i + 1.
template <class Set>
Set with_all(Set set, std::span<const i32> items) {
  for (i32 item : items) set = set.with(item + 1);
  return set;
}

template <class Set>
Set up_to(Set set, u32 highest) {
  while (set.top() > highest) set = set.rest();
  return set;
}

// From the most compact to the most general. The signed lanes are those whose minimum every x86-64 has in one step.
#define HALVES_FOR_EACH_SET(DO) \
  DO(Set8x8)                    \
  DO(Set16x4) DO(Set8x16) DO(Set16x8) DO(Set16x12) DO(Set16x16) DO(Set32x8) DO(LongSet) DO(RealSet16x8) DO(RealSet32x8)
using Set8x8 = PackedSet<u8, 1>;
using Set16x4 = PackedSet<std::int16_t, 1>;
using Set8x16 = PackedSet<u8, 2>;
using Set16x8 = PackedSet<std::int16_t, 2>;
using Set16x12 = PackedSet<std::int16_t, 3>;
using Set16x16 = PackedSet<std::int16_t, 4>;
using Set32x8 = PackedSet<i32, 4>;
using RealSet16x8 = PackedSet<std::int16_t, 2, Reals>;
using RealSet32x8 = PackedSet<i32, 4, Reals>;

// A T<Set> for each type of set.
template <template <class> class T, class... Sets>
class OneForEach : T<Sets>... {
 public:
  template <class... Arguments>
  explicit OneForEach(Arguments&... arguments) : T<Sets>(arguments...)... {}

  // Calls `body` on the one for the most compact sets that hold `length` elements, none above `universe`.
  template <class Body>
  auto visit(size_t universe, size_t length, Body body) {
    return first_fit<Sets...>(universe, length, body);
  }

 private:
  template <class Set, class... Wider, class Body>
  auto first_fit(size_t universe, size_t length, Body& body) {
    if constexpr (sizeof...(Wider)) {
      if (universe > Set::kLargest || length > Set::kCapacity) return first_fit<Wider...>(universe, length, body);
    }
    return body(static_cast<T<Set>&>(*this));
  }
};

template <template <class> class T>
using PerSet = OneForEach<T, Set8x8, Set16x4, Set8x16, Set16x8, Set16x12, Set16x16, Set32x8, LongSet>;

// With Reals, sets have up to 8 elements.
template <template <class> class T, class Ring>
using PerSetIn = std::conditional_t<std::is_same_v<Ring, Words>, PerSet<T>, OneForEach<T, RealSet16x8, RealSet32x8>>;

}  // namespace halves
