#pragma once

namespace halves {

// Starts to load what is soon needed. The address need not be valid.
template <bool for_writing = false>
inline void prefetch(const void* address) {
  __builtin_prefetch(address, for_writing);
  asm volatile("");  // or GCC finds that a caller which only prefetches has no effect, and drops the calls to it
}

}  // namespace halves
