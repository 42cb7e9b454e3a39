#include "core/threads.hpp"

#include <sys/mman.h>

namespace halves {

bool has_room_for_thread() {
  constexpr size_t kBytes = size_t(192) << 20;  // for its stack and malloc's arena, and some for the work itself
  void* memory = mmap(nullptr, kBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return memory != MAP_FAILED && munmap(memory, kBytes) == 0;
}

}  // namespace halves
