#include "join/vectors.hpp"

#include <algorithm>

#include "core/simd.hpp"

namespace halves {
namespace {

constexpr size_t kFirstPage = 1 << 8, kMostDoublings = 9;  // in blocks: from 16 kB to 8 MB

template <class Form>
constexpr size_t kVectorsInBlock = sizeof(Block) / Form::kWidth;

template <class Form>
[[gnu::always_inline]] inline void add(Block* sum, const Block* a, const Block* b, size_t blocks) {
  using Vector = Form::U32;
  for (size_t i = 0; i < blocks * kVectorsInBlock<Form>; i++) {
    ((Vector*)sum)[i] = ((const Vector*)a)[i] + ((const Vector*)b)[i];
  }
}

// Keeps a stretch of the sum in registers while it goes through the rows.
template <class Form, size_t kStretch>
[[gnu::always_inline]] inline void combine_from(size_t first, Block* sum, const Block* matrix,
                                                std::span<const Link> rows, size_t blocks) {
  using Vector = Form::U32;
  constexpr size_t kVectors = kStretch * kVectorsInBlock<Form>;
  for (; first + kStretch <= blocks; first += kStretch) {
    Vector sums[kVectors] = {};
    for (Link row : rows) {
      const Vector* from = (const Vector*)(matrix + row.to * blocks + first);
      for (size_t i = 0; i < kVectors; i++) sums[i] += u32(row.weight) * from[i];
    }
    for (size_t i = 0; i < kVectors; i++) ((Vector*)(sum + first))[i] = sums[i];
  }
  if constexpr (kStretch > 1) combine_from<Form, kStretch - 1>(first, sum, matrix, rows, blocks);
}

template <class Form>
[[gnu::always_inline]] inline void combine(Block* sum, const Block* matrix, std::span<const Link> rows, size_t blocks) {
  combine_from<Form, std::min<size_t>(4, 8 / kVectorsInBlock<Form>)>(0, sum, matrix, rows, blocks);
}

[[gnu::always_inline]] inline u64 dot(const Block* a, const Block* b, size_t blocks) {
  const i32 *left = lanes_of(a), *right = lanes_of(b);
  u64 sum = 0;
  for (size_t i = 0; i < blocks * Block::kLanes; i++) sum += i64(left[i]) * right[i];
  return sum;
}

}  // namespace

VectorArithmetic VectorArithmetic::of(size_t form) {
  return simd::with_form(form, []<class Form>(Form) {
    return VectorArithmetic{Form::template run<halves::add<Form>>, Form::template run<halves::combine<Form>>,
                            Form::template run<halves::dot>};
  });
}

void VectorStack::next_page() {
  if (top_.pages == pages_.size()) {
    pages_.emplace_back(std::max(kFirstPage << std::min(top_.pages, kMostDoublings), blocks_));
  }
  Buffer<Block>& page = pages_[top_.pages];
  top_ = {page.data(), top_.pages + 1, 0, page.size()};
}

}  // namespace halves
