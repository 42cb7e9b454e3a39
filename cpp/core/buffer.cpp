#include "core/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "core/control.hpp"

namespace halves {
namespace {

constexpr size_t kMegabyte = size_t(1) << 20, kPage = 4096, kHugePage = 2 * kMegabyte;

// malloc keeps what is freed, which spares the next block its page faults but is charged to nobody. So blocks that are
// big for the allowance bypass it.
bool must_map(size_t bytes, const Control* control) {
  return bytes >= std::min(control ? control->memory / 64 : 0, 32 * kMegabyte);
}

// A block of a megabyte or more is followed by a note of whether it was mapped.
constexpr size_t kNoteBytes = 64;
bool& was_mapped(void* memory, size_t bytes) { return static_cast<bool*>(memory)[bytes]; }

void* from_heap(size_t bytes, size_t alignment) {
  return alignment <= alignof(std::max_align_t) ? std::malloc(bytes) : std::aligned_alloc(alignment, bytes);
}

void* map_pages(size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return memory == MAP_FAILED ? nullptr : memory;
}

void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  auto first = (std::uintptr_t(memory) + kHugePage - 1) & -kHugePage,
       end = (std::uintptr_t(memory) + bytes) & -kHugePage;
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
}

void* large_block(size_t bytes, size_t alignment, bool mapped) {
  void* memory = mapped ? map_pages(bytes + kNoteBytes) : from_heap(bytes + kNoteBytes, alignment);
  if (memory) ask_for_huge_pages(memory, bytes), was_mapped(memory, bytes) = mapped;
  return memory;
}

// Filling fresh pages is slow and can't be interrupted, so those of a huge block are first touched between polls.
void touch_pages(char* memory, size_t bytes, Control& control) try {
  for (size_t at = 0; at < bytes; at += kPage) {
    if (at % kHugePage == 0) control.poll();
    static_cast<volatile char*>(memory)[at] = 0;
  }
} catch (...) {
  free_charged(memory, bytes);
  throw;
}

void free_to_heap(void* memory, [[maybe_unused]] size_t bytes, [[maybe_unused]] const Control* control) {
  std::free(memory);
#ifdef __GLIBC__
  static thread_local size_t freed = 0;
  freed += bytes;
  if (!control || control->peak() < control->memory / 8) return;  // the heap is hardly larger than the peak
  if (freed > std::max(control->memory / 16 / control->threads, kMegabyte)) freed = 0, malloc_trim(0);
#endif
}

}  // namespace

void* allocate_charged(size_t bytes, size_t alignment) {
  Control* control = Control::current();
  if (control && bytes >= 16 * kMegabyte) control->poll();  // filling it will take a while
  if (control) control->charge(bytes);
  void* memory =
      bytes < kMegabyte ? from_heap(bytes, alignment) : large_block(bytes, alignment, must_map(bytes, control));
  if (memory && control && bytes >= 256 * kMegabyte) touch_pages(static_cast<char*>(memory), bytes, *control);
  if (memory) return memory;
  if (control) control->refund(bytes);
  throw std::bad_alloc();
}

void free_charged(void* memory, size_t bytes) {
  Control* control = Control::current();
  if (control) control->refund(bytes);
  if (bytes >= kMegabyte && was_mapped(memory, bytes)) {
    munmap(memory, bytes + kNoteBytes);
  } else {
    free_to_heap(memory, bytes, control);
  }
}

}  // namespace halves
