// A weight for every small set of a small universe, in one array. Sets of one size lie together in colex order, so
// those of the first n elements are a prefix, and those whose highest element is the next are the block after it.
#pragma once

#include <array>

#include "core/buffer.hpp"
#include "core/control.hpp"
#include "join/weights.hpp"

namespace halves::ranked {

inline constexpr u32 kMostElements = 64;

inline constexpr auto kChoose = [] {
  std::array<std::array<u64, kMostElements + 2>, kMostElements + 1> choose = {};
  for (u32 n = 0; n <= kMostElements; n++) {
    choose[n][0] = 1;
    for (u32 k = 1; n && k <= n; k++) choose[n][k] = choose[n - 1][k - 1] + choose[n - 1][k];
  }
  return choose;
}();

// The place of a set among those of its size, from one look-up for each byte of its mask.
class Ranks {
 public:
  Ranks(u32 universe, u32 longest) : bytes_((universe + 7) / 8), steps_(bytes_ * (longest + 1) * 256) {
    for (u32 row = 0; row < steps_.size() / 256; row++) {
      const u32 byte = row / (longest + 1);
      for (u32 bits = 0; bits < 256; bits++) {
        u32 size = row % (longest + 1), rank = 0;
        for (u32 rest = bits; rest && size < longest; rest &= rest - 1)
          rank += kChoose[8 * byte + std::countr_zero(rest)][++size];
        steps_[256 * row + bits] = {rank, byte + 1 == bytes_ ? size : 256 * ((byte + 1) * (longest + 1) + size)};
      }
    }
  }

  struct Place {
    u32 rank, size;
  };

  Place operator()(u64 mask) const {
    Place place = {0, 0};
    for (u32 byte = 0; byte < bytes_; byte++, mask >>= 8) {
      const Place step = steps_[place.size + (mask & 255)];
      place = {place.rank + step.rank, step.size};
    }
    return place;
  }

 private:
  u32 bytes_;
  Buffer<Place> steps_;  // until the last byte, `size` is where the next byte's steps begin
};

template <class Ring>
class Family {
 public:
  using Weight = Ring::Weight;

  // Makes it empty, with room for sets of up to `longest` of the elements below `universe`.
  void reset(u32 universe, u32 longest, Control& control) {
    constexpr size_t kCellsPerPoll = 1 << 20;
    size_t cells = 0;
    longest_ = std::min(longest, universe);
    for (u32 size = 0; size <= longest_; size++) cells += kChoose[universe][size];
    cells_.clear(), cells_.reserve(cells);
    while (cells_.size() < cells) control.poll(), cells_.resize(std::min(cells, cells_.size() + kCellsPerPoll));
    levels_[0] = cells_.data();
    for (u32 size = 0; size < longest_; size++) levels_[size + 1] = levels_[size] + kChoose[universe][size];
  }

  // Becomes the sets of `other` that lie below `universe`.
  void copy(const Family& other, u32 universe, Control& control) {
    reset(universe, other.longest_, control);
    for (u32 size = 0; size <= longest_; size++)
      control.poll(), std::copy_n(other.levels_[size], kChoose[universe][size], levels_[size]);
  }

  // Takes this element out of the sets whose highest it is.
  void forget(u32 element, Ring modulus, Control& control) {
    for (u32 size = 0; size < longest_ && size <= element; size++) {
      control.poll();
      Weight *without = levels_[size], *with = levels_[size + 1] + kChoose[element][size + 1];
      for (size_t i = 0; i < kChoose[element][size]; i++) without[i] = modulus.add(without[i], with[i]);
    }
  }

  // Calls `visit(mask, weight)` for the sets below `universe` that weigh something.
  template <class Visit>
  void for_each(u32 universe, Control& control, Visit visit) const {
    constexpr size_t kCellsPerPoll = 1 << 10;
    for (u32 size = 0; size <= std::min(longest_, universe); size++) {
      u64 mask = (u64(1) << size) - 1;
      for (size_t rank = 0; rank < kChoose[universe][size]; rank++, mask = next_of_its_size(mask)) {
        if (rank % kCellsPerPoll == 0) control.poll();
        if (levels_[size][rank]) visit(mask, levels_[size][rank]);
      }
    }
  }

  u32 longest() const { return longest_; }
  Weight* const* levels() { return levels_.data(); }

 private:
  // Gosper's step.
  static u64 next_of_its_size(u64 mask) {
    const u64 carried = mask + (mask & -mask);
    return carried | (mask ^ carried) >> 2 >> (std::countr_zero(mask) & 63);
  }

  u32 longest_ = 0;
  Buffer<Weight> cells_;
  std::array<Weight*, kMostElements + 1> levels_;
};

}  // namespace halves::ranked
