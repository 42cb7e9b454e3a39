// Takes all pairs of a stem of one side, the rows, and one of the other, the columns.
#pragma once

#include "halves/stems/stems.hpp"
#include "halves/stems/sweep.hpp"

namespace halves {

class StemPairs {
 public:
  explicit StemPairs(JoinSpace& space) : control_(space.control), sweep_(stem_sweep(space.tuning.vector_form)) {}

  // The sum, over the disjoint pairs, of the ways for each to take a last step that enters neither. `arcs` are those of
  // the columns. Passing one family twice saves half the work.
  u128 operator()(const Stems& rows, const Stems& columns, const NearArcs& arcs, u32 universe, Share share);

 private:
  struct Column {
    size_t group;
    u32 end;
    u8 weight;  // of the ways that a row can take from it
  };
  struct Holder {
    u32 vertex, chunk;
  };

  void make_rows(const Stems& rows);
  u128 sweep_tile(const Stems& columns, const NearArcs& arcs, bool earlier_only);
  void place(const Stems& columns, const NearArcs& arcs);
  void clear(const NearArcs& arcs);
  u128 sweep(size_t first_group, size_t end_group);

  Control& control_;
  StemSweep sweep_;

  size_t length_ = 0;
  Buffer<u32> prefixes_, starts_;
  Buffer<StemRow> rows_;
  Buffer<size_t> first_batches_;  // of each group

  Buffer<Column> tile_;
  Bytes ways_ = {};
  Buffer<Contact> contacts_;  // all zero between tiles
  Buffer<Holder> holders_;
  size_t universe_ = 0, touched_ = 0;
};

}  // namespace halves
