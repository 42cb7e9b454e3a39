// A lower bound on what it takes to join some fragments into one cycle.
#pragma once

#include <span>

#include "core/integers.hpp"

namespace halves::frontier {

using Gap = std::int16_t;
constexpr Gap kFar = 16000;  // distances are cut down to this, which leaves them lower bounds

// `ends` holds the two ends of each fragment in turn, as indices into a symmetric matrix of distances.
// The search for a better bound ends once it is past `room`.
i32 tour_bound(std::span<const u8> ends, const Gap* gaps, size_t span, i32 room);

}  // namespace halves::frontier
