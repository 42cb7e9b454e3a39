// The paper's reversed sums, in polynomial space: see halves.methods.polyspace. Shares deal out the sets X.
#pragma once

#include "core/buffer.hpp"
#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/rows.hpp"
#include "core/share.hpp"

namespace halves::polyspace {

// The most elements in a half's support. They are numbered by the bits of a word, and 2^30 terms are plenty.
constexpr i32 kLargestHalf = 30;

// The paths that leave the middle vertex along `onward` through `size` vertices, and then step to `end` if it's not -1.
struct Half {
  Arcs onward;
  Rows backward;
  i32 size, end;
};

// The weight of the pairs of disjoint halves around the vertices `middles`. If `alike`, the second equals the first.
u128 join_paths(const Half& first, const Half& second, bool alike, std::span<const i32> middles, Share share,
                Modulus modulus, Control& control);

// The weight of the ordered packings of `count` members, all of one size. Row e of `holders` lists those that hold e.
u128 join_packings(Rows holders, Weights weights, size_t members, i32 member_size, i32 count, Share share,
                   Modulus modulus, Control& control);

// (-1)^k C(n, k) for k up to `most`. Pascal's rule needs no division, so it holds in every ring.
template <class Ring>
class SignedBinomials {
 public:
  using Value = typename Ring::Value;
  SignedBinomials(Ring ring, size_t most) : ring_(ring), width_(most + 1), rows_(width_) { rows_[0] = 1; }

  Value operator()(size_t n, size_t k) {
    for (size_t at = rows_.size(); at < (n + 1) * width_; at++) {
      rows_.push_back(at % width_ ? ring_.sub(rows_[at - width_], rows_[at - width_ - 1]) : 1);
    }
    return rows_[n * width_ + k];
  }

 private:
  Ring ring_;
  size_t width_;
  Buffer<Value> rows_;
};

}  // namespace halves::polyspace
