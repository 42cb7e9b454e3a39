// Vectors of small integers as weights: their memory, and their arithmetic.
#pragma once

#include <span>
#include <utility>

#include "core/buffer.hpp"

namespace halves {

struct alignas(64) Block {
  static constexpr size_t kLanes = 16;
  i32 lanes[kLanes];
};

inline i32* lanes_of(Block* vector) { return reinterpret_cast<i32*>(vector); }
inline const i32* lanes_of(const Block* vector) { return reinterpret_cast<const i32*>(vector); }

struct Link {
  u32 to;
  i32 weight;
};

// The caller has made sure that no lane overflows. Dot products wrap at 2^64.
struct VectorArithmetic {
  static VectorArithmetic of(size_t form);

  void (*add)(Block* sum, const Block* a, const Block* b, size_t blocks);
  // The weighted sum of the matrix rows that the links lead to.
  void (*combine)(Block* sum, const Block* matrix, std::span<const Link> rows, size_t blocks);
  u64 (*dot)(const Block* a, const Block* b, size_t blocks);
};

// Hands out vectors, which never move, and takes them back in the opposite order.
class VectorStack {
 public:
  explicit VectorStack(size_t blocks) : blocks_(blocks) {}

  Block* push() {
    if (top_.used + blocks_ > top_.capacity) next_page();
    return top_.page + std::exchange(top_.used, top_.used + blocks_);
  }

  struct Top {
    Block* page = nullptr;
    size_t pages = 0, used = 0, capacity = 0;
  };
  Top top() const { return top_; }
  void pop_to(Top top) { top_ = top; }

 private:
  void next_page();

  size_t blocks_;
  Buffer<Buffer<Block>> pages_;
  Top top_;
};

}  // namespace halves
