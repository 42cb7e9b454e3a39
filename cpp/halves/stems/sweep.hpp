// The innermost loop for stems: many rows against a tile of columns, one in each byte.
#pragma once

#include "core/integers.hpp"

namespace halves {

struct alignas(64) Bytes {
  static constexpr size_t kLanes = 128;
  static constexpr u32 kMost = 127;  // ways to go on, in one row or column; two products then fit in 16 bits
  u8 lanes[kLanes];
};

// What one vertex means to each column of a tile.
struct Contact {
  Bytes takes;  // the ways to go on that a row with this vertex takes from the column: 255 if it holds it too
  Bytes loses;  // the ways that a row which ends at this vertex loses to the column
};

struct StemRow {
  u32 end;
  u32 losing_end;  // the same, or 0 in a further row for an end with more than `kMost` ways
  u32 ways;        // in each byte
  u32 weight;      // in each half
};

// Rows in batches that share all their vertices but the last.
struct StemBatches {
  static constexpr u32 kHeaviest = 1 << 13;  // a batch's weights add up to no more, so that its sums fit in 32 bits
  const u32* prefixes;
  size_t length;      // of a prefix
  const u32* starts;  // in `rows`
  const StemRow* rows;
  size_t count;

  StemBatches part(size_t first, size_t end) const {
    return {prefixes + first * length, length, starts + first, rows, end - first};
  }
};

// The sum over all rows and columns of (the row's weight) x (its ways that are left) x (the column's ways that are
// left).
using StemSweep = u64 (*)(const Contact* contacts, const Bytes* ways, StemBatches batches);

StemSweep stem_sweep(size_t form);

}  // namespace halves
