#include "join/lanes.hpp"

#include <algorithm>

namespace halves {
namespace {

constexpr size_t kFirstPage = 1 << 8, kMostDoublings = 9;  // in blocks: from 16 kB to 8 MB

// One body serves every instruction set: each copy is inlined into a function that is compiled for it. A Form's vectors
// are as wide as its registers, since the compiler would take wider ones through the stack.
template <class Form>
constexpr size_t kVectorsInBlock = sizeof(LaneBlock) / sizeof(typename Form::Vector);

template <class Form>
[[gnu::always_inline]] inline void add(LaneBlock* sum, const LaneBlock* a, const LaneBlock* b, size_t blocks) {
  using Vector = typename Form::Vector;
  for (size_t i = 0; i < blocks * kVectorsInBlock<Form>; i++) {
    ((Vector*)sum)[i] = ((const Vector*)a)[i] + ((const Vector*)b)[i];
  }
}

// Keeps a stretch of the sum in registers while it goes through the rows.
template <class Form, size_t kStretch>
[[gnu::always_inline]] inline void combine_from(size_t first, LaneBlock* sum, const LaneBlock* matrix,
                                                std::span<const Link> rows, size_t blocks) {
  using Vector = typename Form::Vector;
  constexpr size_t kVectors = kStretch * kVectorsInBlock<Form>;
  for (; first + kStretch <= blocks; first += kStretch) {
    Vector sums[kVectors] = {};
    for (Link row : rows) {
      const Vector* from = (const Vector*)(matrix + row.to * blocks + first);
      for (size_t i = 0; i < kVectors; i++) sums[i] += row.weight * from[i];
    }
    for (size_t i = 0; i < kVectors; i++) ((Vector*)(sum + first))[i] = sums[i];
  }
  if constexpr (kStretch > 1) combine_from<Form, kStretch - 1>(first, sum, matrix, rows, blocks);
}

template <class Form>
[[gnu::always_inline]] inline void combine(LaneBlock* sum, const LaneBlock* matrix, std::span<const Link> rows,
                                           size_t blocks) {
  combine_from<Form, std::min<size_t>(4, 8 / kVectorsInBlock<Form>)>(0, sum, matrix, rows, blocks);
}

[[gnu::always_inline]] inline u64 dot(const LaneBlock* a, const LaneBlock* b, size_t blocks) {
  const i32 *left = lanes_of(a), *right = lanes_of(b);
  u64 sum = 0;
  for (size_t i = 0; i < blocks * LaneBlock::kLanes; i++) sum += i64(left[i]) * right[i];
  return sum;
}

struct Portable {
  typedef i32 Vector __attribute__((vector_size(16), may_alias));

  template <auto body, class... Arguments>
  static auto run(Arguments... arguments) {
    return body(arguments...);
  }
};

#ifdef __x86_64__
struct Avx2 {
  typedef i32 Vector __attribute__((vector_size(32), may_alias));

  template <auto body, class... Arguments>
  [[gnu::target("avx2")]] static auto run(Arguments... arguments) {
    return body(arguments...);
  }
};

struct Avx512 {
  typedef i32 Vector __attribute__((vector_size(64), may_alias));

  template <auto body, class... Arguments>
  [[gnu::target("avx512f,avx512bw")]] static auto run(Arguments... arguments) {
    return body(arguments...);
  }
};
#endif

template <class Form>
LaneArithmetic compiled() {
  using Read = const LaneBlock*;
  return {Form::template run<add<Form>, LaneBlock*, Read, Read, size_t>,
          Form::template run<combine<Form>, LaneBlock*, Read, std::span<const Link>, size_t>,
          Form::template run<dot, Read, Read, size_t>};
}

}  // namespace

LaneArithmetic LaneArithmetic::of([[maybe_unused]] CpuKernel kernel) {
#ifdef __x86_64__
  if (kernel == CpuKernel::kAvx512) return compiled<Avx512>();
  if (kernel == CpuKernel::kAvx2) return compiled<Avx2>();
#endif
  return compiled<Portable>();
}

void LaneStack::next_page() {
  if (top_.pages == pages_.size()) {
    pages_.emplace_back(std::max(kFirstPage << std::min(top_.pages, kMostDoublings), blocks_));
  }
  Buffer<LaneBlock>& page = pages_[top_.pages];
  top_ = {page.data(), top_.pages + 1, 0, page.size()};
}

}  // namespace halves
