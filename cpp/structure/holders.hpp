#pragma once

#include <numeric>

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "core/rows.hpp"

namespace halves::structure {

// For each element, the members that hold it.
class Holders {
 public:
  Holders(Rows members, size_t universe) : starts_(universe + 2), items_(members.items.size()) {
    for (i32 element : members.items) ++starts_[element + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    PlanningPacer pacer;
    for (size_t member = 0; member < members.size(); ++member) {
      pacer.spend(1 + members[member].size());
      for (i32 element : members[member]) items_[starts_[element + 1]++] = member;
    }
  }

  std::span<const i32> operator[](size_t element) const { return Rows{starts_, items_}[element]; }

 private:
  Buffer<i64> starts_;
  Buffer<i32> items_;
};

}  // namespace halves::structure
