// A ranking in which the shared elements of each orbit are consecutive, and the stabiliser of the start as it permutes
// them.
#pragma once

#include "halves/ranking.hpp"

namespace halves {

class OrbitRanking {
 public:
  explicit OrbitRanking(size_t order) : rank_(order) {}

  // Keeps as close to the plain ranking as it can.
  void rank(i32 start, const Ranking& plain, const Symmetry& symmetry);

  const u32* ranks() const { return rank_.data(); }
  size_t group_order() const { return group_.size(); }
  const u32* images(size_t automorphism) const { return &images_[automorphism * firsts_.back()]; }  // by element

  u32 first_of(u32 orbit) const { return firsts_[orbit]; }  // or, past the last orbit, the end of that
  u32 orbits_before(u32 element) const {
    return std::lower_bound(firsts_.begin(), firsts_.end() - 1, element) - firsts_.begin();
  }

 private:
  Buffer<u32> rank_, firsts_, images_;
  Buffer<i32> vertices_;
  std::vector<const i32*> group_;  // null for the identity
};

}  // namespace halves
