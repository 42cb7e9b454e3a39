// Buffer: a vector that counts against the slice's memory allowance, and throws std::bad_alloc past it.
// Everything whose size depends on the input lives in one.
#pragma once

#include <vector>

#include "core/integers.hpp"

namespace halves {

void* allocate_charged(size_t bytes, size_t alignment);
void free_charged(void* memory, size_t bytes);

template <class T>
struct Charged {
  using value_type = T;
  Charged() = default;
  template <class Other>
  Charged(Charged<Other>) {}
  T* allocate(size_t count) { return static_cast<T*>(allocate_charged(count * sizeof(T), alignof(T))); }
  void deallocate(T* memory, size_t count) { free_charged(memory, count * sizeof(T)); }
  bool operator==(const Charged&) const = default;
};

template <class T>
using Buffer = std::vector<T, Charged<T>>;

// Unlike `clear`, this gives the memory back.
template <class T>
void release_memory(Buffer<T>& buffer) {
  Buffer<T>().swap(buffer);
}

}  // namespace halves
