// The ways to finish a Disjoint Sum without splitting it further. None cares how sets are stored.
#pragma once

#include "core/buffer.hpp"
#include "core/control.hpp"
#include "join/tiles.hpp"
#include "join/tuning.hpp"
#include "join/weights.hpp"

namespace halves {

// For scratch space, which never shrinks. Growing is kept out of the caller's loop.
template <class T>
void grow_to(Buffer<T>& buffer, size_t size) {
  if (buffer.size() < size) [[unlikely]]
    [&]() __attribute__((noinline)) { buffer.resize(size); }();
}

// What choosing a way needs to know of a family.
template <class Weight>
struct Summary {
  size_t count = 0;
  size_t length = 0;    // of its longest set
  Weight total = 0;     // of its weights
  u64 weight_bits = 0;  // their bitwise or
};

class BaseCases {
 public:
  enum class Way { kSingletons, kFewColumns, kTiles, kTable };
  struct Choice {
    Way way;
    double cycles;
  };

  BaseCases(const Tuning& tuning, Control& control)
      : tuning_(tuning), control_(control), tile_cost_(tile_cost(tuning.vector_form)) {}

  // The columns are the smaller family, or one with no set of more than one element.
  Choice cheapest(const Summary<u64>& rows, const Summary<u64>& columns, u32 universe) const;
  Choice cheapest(const Summary<Real>& rows, const Summary<Real>& columns, u32 universe) const;

  // The weight of the pairs that meet: exact if both totals are below 2^64, and else right modulo 2^64.
  template <class Element>
  u128 overlap(Way way, Strided<Element> rows, const Summary<u64>& of_rows, Strided<Element> columns,
               const Summary<u64>& of_columns, u32 universe);
  template <class Element>
  RealSum overlap(Way way, Strided<Element, Real> rows, const Summary<Real>&, Strided<Element, Real> columns,
                  const Summary<Real>&, u32 universe);

  void release() {
    release_memory(marks_), release_memory(real_marks_), release_memory(cells_), release_memory(tiles_),
        release_memory(alive_), release_memory(picked_);
  }

 private:
  template <class Ring, class Sets>
  Ring::Sum by_few_columns(Sets rows, Sets columns);
  template <class Element>
  u128 by_tiles(Strided<Element> rows, bool heavy_rows, Strided<Element> columns, u64 planes, u32 universe);
  template <class Element>
  u128 disjoint_by_table(Strided<Element> rows, Strided<Element> columns, u32 universe);

  const Tuning& tuning_;
  Control& control_;
  double tile_cost_;
  Buffer<u64> marks_;        // one for each element; all zero between calls
  Buffer<Real> real_marks_;  // likewise
  Buffer<Tile> tiles_;       // likewise
  Buffer<u64> cells_;
  Buffer<u32> alive_, picked_;
};

}  // namespace halves
