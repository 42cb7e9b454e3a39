#pragma once

#include "core/integers.hpp"

namespace halves {

size_t best_vector_form();

// The kernel's constants. They move the time and never the answer, and tests sweep them. Costs are in cycles.
struct Tuning {
  size_t vector_form = best_vector_form();
  double split_cost = 32;           // for each element of each set
  double table_cost = 0.4;          // for each cell of a dense table and each element
  double real_pair_cost = 2;        // for each pair of sets with real weights
  size_t few_columns = 8;           // up to here (and at most 64), a join takes weights one by one
  size_t few_pairs = 4;             // up to here, a sum with vectors for weights takes pairs one by one; at least 1
  size_t batch = 4096;              // sets gathered before they are sorted into buckets
  size_t crowded_bucket = 1 << 15;  // from this size on, a full bucket is merged before it may grow
  size_t merged_from = 6;           // elements; shorter sets that were added in bulk repeat too seldom to merge
  size_t merged_against = 512;      // sets; joining with fewer is cheaper than merging first
  double dense_from = 0.15;         // half packings for each possible set, from which they are merged by rank
  size_t level_share = 8;           // a level of unfinished halves may take 1/this of the spare memory
};

}  // namespace halves
