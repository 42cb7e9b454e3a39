#include "halves/stems/sweep.hpp"

#include <span>

#include "core/simd.hpp"

namespace halves {
namespace {

static_assert(u64(StemBatches::kHeaviest) * Bytes::kMost * Bytes::kMost * 4 * (Bytes::kLanes / 16) >> 32 == 0);

template <class Form>
[[gnu::always_inline]] inline u64 sweep(const Contact* contacts, const Bytes* ways, StemBatches batches) {
  using Vector = Form::U8;
  constexpr size_t kVectors = sizeof(Bytes) / sizeof(Vector);
  auto vectors = [](const Bytes& bytes) { return reinterpret_cast<const Vector*>(&bytes); };
  typename Form::U64 sums = {};
  for (size_t batch = 0; batch < batches.count; batch++) {
    Vector left[kVectors], any = {};
    for (size_t i = 0; i < kVectors; i++) left[i] = vectors(*ways)[i];
    for (u32 vertex : std::span(batches.prefixes + batch * batches.length, batches.length)) {
      for (size_t i = 0; i < kVectors; i++) Form::subtract_or_zero(left[i], vectors(contacts[vertex].takes)[i]);
    }
    for (size_t i = 0; i < kVectors; i++) any |= left[i];
    if (Form::is_zero(any)) continue;
    typename Form::U32 pairs = {};
    for (const StemRow& row :
         std::span(batches.rows + batches.starts[batch], batches.rows + batches.starts[batch + 1])) {
      const Vector *takes = vectors(contacts[row.end].takes), *loses = vectors(contacts[row.losing_end].loses);
      for (size_t i = 0; i < kVectors; i++) {
        Vector of_columns = left[i], of_row = Vector(typename Form::U32{} + row.ways) - loses[i];
        Form::subtract_or_zero(of_columns, takes[i]);
        Form::add_products(pairs, of_columns, of_row, row.weight);
      }
    }
    sums += (typename Form::U64(pairs) & 0xffffffff) + (typename Form::U64(pairs) >> 32);
  }
  u64 sum = 0;
  for (size_t i = 0; i < sizeof(sums) / sizeof(u64); i++) sum += sums[i];
  return sum;
}

}  // namespace

StemSweep stem_sweep(size_t form) {
  return simd::with_form(form, []<class Form>(Form) -> StemSweep { return Form::template run<sweep<Form>>; });
}

}  // namespace halves
