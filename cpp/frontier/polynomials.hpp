// The values of a table: for each state, a polynomial that counts its partial solutions by degree (length or size).
#pragma once

#include <functional>
#include <span>

#include "core/buffer.hpp"
#include "core/control.hpp"
#include "frontier/multiword.hpp"

namespace halves::frontier {

// Clearing gigabytes takes too long to go without a poll.
template <class T>
void resize_polling(Buffer<T>& buffer, size_t size) {
  constexpr size_t kStretch = 1 << 20;
  buffer.reserve(size);
  while (buffer.size() + kStretch < size) Control::current()->poll(), buffer.resize(buffer.size() + kStretch);
  buffer.resize(size);
}

struct Range {
  i32 low, high;
};

struct Arithmetic {
  bool graded;            // if not, every degree is 0
  Range wanted;           // the degrees of the answer
  int stride_bits;        // 1 if each state's degrees are all even or all odd
  size_t most_limbs;      // of the answer; coefficients lengthen as they grow, and wrap here. With 0 they are left out
  double spare_bits = 0;  // log2 of the most that the factors of one pair's moves add up to
};

// The coefficients from `start` on, of the degrees `low`, `low` + stride, ...
struct Window {
  i32 low;
  u32 size, start;
};

struct Polynomials {
  Buffer<Window> windows;  // none unless graded
  Buffer<u64> words;
  size_t limbs = 1;
  double bits = 0;  // a bound on log2 of the sum of all magnitudes

  Window window(size_t index) const { return windows.empty() ? Window{0, 1, u32(index)} : windows[index]; }
  Multiword coefficient(size_t at) const { return {&words[at * limbs], limbs}; }

  // Writes a run of coefficients with at least as many limbs.
  void copy(size_t start, size_t count, u64* to, size_t longer) const {
    const u64* from = words.data() + start * limbs;
    if (longer == limbs && count * limbs <= 2) {  // spared a call
      to[0] = from[0], to[count * limbs - 1] = from[count * limbs - 1];
      return;
    }
    if (longer == limbs) return void(std::copy_n(from, count * limbs, to));
    for (; count--; from += limbs) {
      for (size_t limb = 0; limb < longer; ++limb) *to++ = Multiword{from, limbs}[limb];
    }
  }

  // Makes `bits` tight.
  void measure();
};

// The limbs for magnitudes of so many bits.
inline size_t limbs_for(double bits) { return size_t(bits + 1) / 64 + 1; }

// Adds the product of two polynomials and of `ways` · 2^`doublings` to a third.
struct Move {
  u32 left, right, target;
  u16 ways = 1, doublings = 0;  // the latter below 256
};

// Narrows the degrees that each target would get to those that can be of use.
using Clip = std::function<void(std::span<Range>)>;

// Carries out moves into `count` sums, of which the later ones may be new. If the coefficients are left out, it
// returns the number of products that they would take.
u64 add_products(Polynomials& sums, size_t count, std::span<const Move> moves, const Polynomials& left,
                 const Polynomials& right, const Arithmetic& arithmetic, const Clip& clip);

}  // namespace halves::frontier
