#include "halves/stems/sweep.hpp"

#include <algorithm>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace halves {
namespace {

u8 less_or_zero(u8 a, u8 b) { return std::max(a, b) - b; }

u64 portable(const Contact* contacts, const Bytes& ways, StemBatches batches) {
  u64 sum = 0;
  for (size_t batch = 0; batch < batches.count; batch++) {
    Bytes left = ways;
    for (u32 vertex : std::span(batches.prefixes + batch * batches.length, batches.length)) {
      const u8* takes = contacts[vertex].takes.lanes;
      for (size_t i = 0; i < Bytes::kLanes; i++) left.lanes[i] = less_or_zero(left.lanes[i], takes[i]);
    }
    u8 any = 0;
    for (u8 lane : left.lanes) any |= lane;
    if (!any) continue;
    for (StemRow row : std::span(batches.rows + batches.starts[batch], batches.rows + batches.starts[batch + 1])) {
      const u8 *takes = contacts[row.end].takes.lanes, *loses = contacts[row.losing_end].loses.lanes;
      u32 pairs = 0;
      for (size_t i = 0; i < Bytes::kLanes; i++)
        pairs += less_or_zero(left.lanes[i], takes[i]) * u8(row.ways - loses[i]);
      sum += u64(pairs) * (row.weight >> 16);
    }
  }
  return sum;
}

#ifdef __x86_64__
// The same with a Form's vectors. They are passed by reference, since this is compiled for no instruction set itself.
template <class Form>
u64 in_vectors(const Contact* contacts, const Bytes& ways, StemBatches batches) {
  using Vector = typename Form::Vector;
  constexpr size_t kVectors = sizeof(Bytes) / sizeof(Vector);
  auto vectors = [](const Bytes& bytes) { return reinterpret_cast<const Vector*>(&bytes); };
  Vector sums = {};
  for (size_t batch = 0; batch < batches.count; batch++) {
    Vector left[kVectors], any = {}, pairs = {};
    for (size_t i = 0; i < kVectors; i++) left[i] = vectors(ways)[i];
    for (u32 vertex : std::span(batches.prefixes + batch * batches.length, batches.length)) {
      for (size_t i = 0; i < kVectors; i++) Form::take(left[i], vectors(contacts[vertex].takes)[i]);
    }
    for (size_t i = 0; i < kVectors; i++) any |= left[i];
    if (Form::is_zero(any)) continue;
    for (const StemRow& row :
         std::span(batches.rows + batches.starts[batch], batches.rows + batches.starts[batch + 1])) {
      const Vector *takes = vectors(contacts[row.end].takes), *loses = vectors(contacts[row.losing_end].loses);
      for (size_t i = 0; i < kVectors; i++) Form::add_pairs(pairs, left[i], takes[i], loses[i], row);
    }
    sums += (pairs & 0xffffffff) + (pairs >> 32);
  }
  u64 sum = 0;
  for (size_t i = 0; i < sizeof(Vector) / sizeof(u64); i++) sum += sums[i];
  return sum;
}

struct Avx2 {
  typedef u64 Vector __attribute__((vector_size(32), may_alias));

  [[gnu::target("avx2")]] static void take(Vector& left, const Vector& takes) {
    left = Vector(_mm256_subs_epu8(__m256i(left), __m256i(takes)));
  }
  [[gnu::target("avx2")]] static bool is_zero(const Vector& any) {
    return _mm256_testz_si256(__m256i(any), __m256i(any));
  }
  [[gnu::target("avx2")]] static void add_pairs(Vector& pairs, Vector const& left, const Vector& takes,
                                                const Vector& loses, const StemRow& row) {
    __m256i of_columns = _mm256_subs_epu8(__m256i(left), __m256i(takes));
    __m256i of_row = _mm256_sub_epi8(_mm256_set1_epi32(row.ways), __m256i(loses));
    pairs += Vector(_mm256_madd_epi16(_mm256_maddubs_epi16(of_columns, of_row), _mm256_set1_epi32(row.weight)));
  }
  [[gnu::target("avx2"), gnu::flatten]] static u64 run(const Contact* contacts, const Bytes& ways,
                                                       StemBatches batches) {
    return in_vectors<Avx2>(contacts, ways, batches);
  }
};

struct Avx512 {
  typedef u64 Vector __attribute__((vector_size(64), may_alias));

  [[gnu::target("avx512f,avx512bw")]] static void take(Vector& left, const Vector& takes) {
    left = Vector(_mm512_subs_epu8(__m512i(left), __m512i(takes)));
  }
  [[gnu::target("avx512f,avx512bw")]] static bool is_zero(const Vector& any) {
    return !_mm512_test_epi64_mask(__m512i(any), __m512i(any));
  }
  [[gnu::target("avx512f,avx512bw")]] static void add_pairs(Vector& pairs, Vector const& left, const Vector& takes,
                                                            const Vector& loses, const StemRow& row) {
    __m512i of_columns = _mm512_subs_epu8(__m512i(left), __m512i(takes));
    __m512i of_row = _mm512_sub_epi8(_mm512_set1_epi32(row.ways), __m512i(loses));
    pairs += Vector(_mm512_madd_epi16(_mm512_maddubs_epi16(of_columns, of_row), _mm512_set1_epi32(row.weight)));
  }
  [[gnu::target("avx512f,avx512bw"), gnu::flatten]] static u64 run(const Contact* contacts, const Bytes& ways,
                                                                   StemBatches batches) {
    return in_vectors<Avx512>(contacts, ways, batches);
  }
};

static_assert(u64(StemBatches::kHeaviest) * Bytes::kMost * Bytes::kMost * 4 * (Bytes::kLanes / 32) >> 32 == 0);
#endif

}  // namespace

StemSweep stem_sweep([[maybe_unused]] CpuKernel kernel) {
#ifdef __x86_64__
  if (kernel == CpuKernel::kAvx512) return Avx512::run;
  if (kernel == CpuKernel::kAvx2) return Avx2::run;
#endif
  return portable;
}

}  // namespace halves
