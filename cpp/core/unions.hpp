#pragma once

#include <algorithm>
#include <numeric>

#include "core/buffer.hpp"

namespace halves {

// Disjoint sets of the numbers below `size`, each known by its least member.
class Unions {
 public:
  explicit Unions(size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  i32 least(i32 member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  void join(i32 a, i32 b) {
    a = least(a), b = least(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

  Buffer<i32> all_least() {
    for (i32& parent : parent_) parent = parent_[parent];  // parents come first, and are done
    return parent_;
  }

 private:
  Buffer<i32> parent_;
};

}  // namespace halves
