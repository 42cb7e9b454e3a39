// Vectors of small integers as weights: their memory, and their arithmetic.
#pragma once

#include <span>
#include <utility>

#include "core/buffer.hpp"

namespace halves {

struct alignas(64) LaneBlock {
  static constexpr size_t kLanes = 16;
  i32 lanes[kLanes];
};

inline i32* lanes_of(LaneBlock* vector) { return reinterpret_cast<i32*>(vector); }
inline const i32* lanes_of(const LaneBlock* vector) { return reinterpret_cast<const i32*>(vector); }

struct Link {
  u32 to;
  i32 weight;
};

// The caller has made sure that no lane overflows. Dot products wrap at 2^64.
struct LaneArithmetic {
  static LaneArithmetic of(size_t form);

  void (*add)(LaneBlock* sum, const LaneBlock* a, const LaneBlock* b, size_t blocks);
  // The weighted sum of the matrix rows that the links lead to.
  void (*combine)(LaneBlock* sum, const LaneBlock* matrix, std::span<const Link> rows, size_t blocks);
  u64 (*dot)(const LaneBlock* a, const LaneBlock* b, size_t blocks);
};

// Hands out vectors, which never move, and takes them back in the opposite order.
class LaneStack {
 public:
  explicit LaneStack(size_t blocks) : blocks_(blocks) {}

  LaneBlock* push() {
    if (top_.used + blocks_ > top_.capacity) next_page();
    return top_.page + std::exchange(top_.used, top_.used + blocks_);
  }

  struct Top {
    LaneBlock* page = nullptr;
    size_t pages = 0, used = 0, capacity = 0;
  };
  Top top() const { return top_; }
  void pop_to(Top top) { top_ = top; }

 private:
  void next_page();

  size_t blocks_;
  Buffer<Buffer<LaneBlock>> pages_;
  Top top_;
};

}  // namespace halves
