// How work that is not a range of vertices or members is cut into slices.
#pragma once

#include "core/integers.hpp"

namespace halves {

// One of `count` parts of some work, which add up. Items are dealt out in turn.
struct Share {
  u32 index = 0, count = 1;
  bool has(u32 item) const { return item % count == index; }
};

// A share of a search tree: the nodes at `depth` are dealt out in turn, and what lies above them is the first share's.
class Subtrees {
 public:
  Subtrees(size_t depth, Share share) : depth_(depth), wait_(share.index), share_(share) {}

  size_t depth() const { return depth_; }
  bool credits(size_t depth) const { return !share_.index || depth >= depth_; }

  // Whether to enter the next node at this depth.
  bool takes(size_t depth) {
    if (depth != depth_) return true;
    bool mine = wait_ == 0;
    wait_ = (mine ? share_.count : wait_) - 1;
    return mine;
  }

 private:
  size_t depth_, wait_;
  Share share_;
};

}  // namespace halves
