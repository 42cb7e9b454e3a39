// The inner loops for perfect matchings. Both count modulo a prime.
#pragma once

#include "core/control.hpp"
#include "core/rows.hpp"

namespace halves::perfect {

// The Pfaffian of a skew-symmetric matrix, given by the entries of each row.
u64 pfaffian(Arcs matrix, u64 prime, Control& control);

inline constexpr int kLaneRows = 6;    // rows whose signs vary along the lanes, so one step has 64 terms
inline constexpr int kPrimeBits = 43;  // of the permanent's primes, and at most of its entries
inline constexpr int kLargestOrder = 64;

// Glynn's sum for a square matrix of more than kLaneRows rows, over the steps from `first` to `end` of the Gray code.
// All 2^(order − 1 − kLaneRows) steps together give the permanent times 2^(order − 1).
u64 glynn_sum(std::span<const i64> matrix, size_t order, u64 first, u64 end, u64 prime, size_t form, Control& control);

}  // namespace halves::perfect
