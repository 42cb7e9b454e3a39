// A level holds the supports that occur, in blocks by their high bits. Each block of the next level is added up in an
// array over its low bits, which stays in the cache, and no two threads write to one block.
#include <bit>

#include "core/buffer.hpp"
#include "subsets/parallel_sum.hpp"
#include "subsets/programmes.hpp"

namespace halves::subsets {
namespace {

constexpr i32 kLowBits = 13;

template <class Ring>
class PackingProgramme {
 public:
  using Value = typename Ring::Value;

  PackingProgramme(Ring ring, Rows members, Weights weights, Control& control)
      : ring_(ring), weights_(weights), control_(control), masks_(members.size()) {
    for (size_t member = 0; member < members.size(); member++) {
      for (i32 element : members[member]) masks_[member] |= u64(1) << element;
    }
    universe_ = std::bit_width(masks_.back());
    low_bits_ = std::min(universe_, kLowBits);
    level_.push_back({{0}, {1}});
  }

  // Adds a member to every packing, leaving the `reserved` top elements for later ones. Returns the total weight.
  Value advance(i32 reserved, bool last) {
    u64 blocks = u64(1) << std::max(universe_ - reserved - low_bits_, 0);
    Buffer<Block> next(last ? 0 : blocks);
    Value total = sum_in_parallel<Buffer<Value>>(ring_, blocks, control_, [&](u64 high, Buffer<Value>& sums) {
      sums.resize(size_t(1) << low_bits_);
      return gather(high, sums) ? drain(sums, last ? nullptr : &next[high]) : 0;
    });
    level_.swap(next);
    return total;
  }

 private:
  struct Block {
    Buffer<u16> lows;  // rising
    Buffer<Value> values;
  };

  // The member added last is the one that holds the top element. Returns whether any packing was tried.
  bool gather(u64 high, Buffer<Value>& sums) const {
    bool tried = false;
    size_t member = std::lower_bound(masks_.begin(), masks_.end(), std::bit_floor(high) << low_bits_) - masks_.begin();
    for (size_t steps = 1; member < masks_.size() && masks_[member] >> low_bits_ <= high; member++) {
      u64 member_high = masks_[member] >> low_bits_, member_low = masks_[member] & (sums.size() - 1);
      if (member_high & ~high || (high ^ member_high) >= level_.size()) continue;
      if (++steps % 256 == 0) control_.poll();
      const Block& block = level_[high ^ member_high];
      auto end = high ? block.lows.end() : std::lower_bound(block.lows.begin(), block.lows.end(), member_low);
      const Value* value = block.values.data();
      Value weight = weights_[member];
      tried |= end != block.lows.begin();
      for (auto low = block.lows.begin(); low != end; low++) {
        // Adding 0 is quicker than a branch that can't be predicted.
        Value product = ring_.mul(*value++, weight) & -Value((*low & member_low) == 0);
        sums[*low ^ member_low] = ring_.add(sums[*low ^ member_low], product);
      }
    }
    return tried;
  }

  // Moves the sums that aren't zero into a block, if one is given, and returns their total.
  Value drain(Buffer<Value>& sums, Block* block) const {
    u16 lows[size_t(1) << kLowBits];
    size_t count = 0;
    for (size_t low = 0; low < sums.size(); low++) {
      lows[count] = low;
      count += sums[low] != 0;
    }
    if (block) *block = {Buffer<u16>(lows, lows + count), Buffer<Value>(count)};
    Value total = 0;
    for (size_t at = 0; at < count; at++) {
      Value value = std::exchange(sums[lows[at]], 0);
      total = ring_.add(total, value);
      if (block) block->values[at] = value;
    }
    return total;
  }

  Ring ring_;
  Weights weights_;
  Control& control_;
  Buffer<u64> masks_;
  i32 universe_, low_bits_;
  Buffer<Block> level_;
};

}  // namespace

std::vector<u128> dense_packings(Rows members, Weights weights, Sizes sizes, Modulus modulus, Control& control) {
  std::vector<u128> counts(sizes.high + 1);
  with_ring(modulus, [&](auto ring) {
    PackingProgramme programme(ring, members, weights, control);
    for (i32 size = 1; size <= sizes.high; size++) {
      counts[size] = programme.advance(std::max(sizes.low - size, 0), size == sizes.high);
      control.progress = double(size) / sizes.high;
    }
  });
  return counts;
}

}  // namespace halves::subsets
