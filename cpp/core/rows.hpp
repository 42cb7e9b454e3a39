#pragma once

#include <algorithm>
#include <span>

#include "core/integers.hpp"

namespace halves {

// A view of halves.model.rows.Rows: each vertex's neighbours, or each member's elements, in rising order.
struct Rows {
  std::span<const i64> starts;
  std::span<const i32> items;

  size_t size() const { return starts.size() - 1; }
  size_t longest() const {
    size_t most = 0;
    for (size_t row = 0; row < size(); row++) most = std::max<size_t>(most, starts[row + 1] - starts[row]);
    return most;
  }
  std::span<const i32> operator[](size_t row) const {
    return items.subspan(starts[row], starts[row + 1] - starts[row]);
  }
};

// Weights reduced by the modulus, one for each arc or member. Empty means that all are 1.
struct Weights {
  std::span<const u64> values;

  bool all_one() const { return values.empty(); }
  u64 operator[](size_t index) const { return all_one() ? 1 : values[index]; }
};

// Each vertex's neighbours, with a weight for each arc.
struct Arcs {
  Rows neighbours;
  Weights weights;

  // The weight of an arc, or 0 if there is none.
  u64 between(i32 tail, i32 head) const {
    auto row = neighbours[tail];
    auto at = std::lower_bound(row.begin(), row.end(), head);
    return at != row.end() && *at == head ? weights[neighbours.starts[tail] + (at - row.begin())] : 0;
  }
};

}  // namespace halves
