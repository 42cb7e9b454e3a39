// The vector layer. A loop is written once, with the compiler's vector types, as a template over a Form. A Form gives
// the width of one instruction set's registers, and the few operations that have no operator.
//
// Vectors are passed by reference, because a loop is compiled for no instruction set until `run` inlines it.
#pragma once

#include <bit>
#include <string>
#include <vector>

#include "core/integers.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace halves::simd {

static_assert(std::endian::native == std::endian::little, "lanes and halves of words are read by address");

template <size_t kBytes>
struct Vectors {
  static constexpr size_t kWidth = kBytes;
  typedef u8 U8 __attribute__((vector_size(kBytes), may_alias));
  typedef u16 U16 __attribute__((vector_size(kBytes), may_alias));
  typedef u32 U32 __attribute__((vector_size(kBytes), may_alias));
  typedef u64 U64 __attribute__((vector_size(kBytes), may_alias));
  typedef double F64 __attribute__((vector_size(kBytes), may_alias));
};

// For any CPU. This one says what each operation means.
struct Portable : Vectors<16> {
  static bool is_zero(const U8& a) { return !std::bit_cast<u128>(a); }

  static void subtract_or_zero(U8& a, const U8& b) { a = (a > b ? a : b) - b; }

  // Adds each product of two bytes below 128, times a weight below 2^15, to the lane that the bytes lie in. The weight
  // comes in both halves of a word.
  static void add_products(U32& sums, const U8& a, const U8& b, u32 weight) {
    const U32 pairs = U32((U16(a) & 255) * (U16(b) & 255) + (U16(a) >> 8) * (U16(b) >> 8));
    sums += ((pairs & 0xffff) + (pairs >> 16)) * (weight >> 16);
  }

  // Adds the number of ones in each word, times the weight.
  static void add_ones(U64& sums, const U64& words, u32 weight) {
    U64 ones = words - (words >> 1 & 0x5555555555555555);
    ones = (ones & 0x3333333333333333) + (ones >> 2 & 0x3333333333333333);
    ones = (ones + (ones >> 4)) & 0x0f0f0f0f0f0f0f0f;
    for (int i : {0, 1}) sums[i] += (ones[i] * 0x0101010101010101 >> 56) * weight;
  }

  template <auto loop, class... Arguments>
  [[gnu::flatten]] static auto run(Arguments... arguments) {
    return loop(arguments...);
  }
};

#if defined(__aarch64__)
struct Neon : Portable {
  static void subtract_or_zero(U8& a, const U8& b) { a = U8(vqsubq_u8(uint8x16_t(a), uint8x16_t(b))); }
  static void add_products(U32& sums, const U8& a, const U8& b, u32 weight) {
    const uint8x16_t x = uint8x16_t(a), y = uint8x16_t(b);
    const uint16x8_t pairs = vpaddq_u16(vmull_u8(vget_low_u8(x), vget_low_u8(y)), vmull_high_u8(x, y));
    sums += U32(vpaddlq_u16(pairs)) * (weight >> 16);
  }
  static void add_ones(U64& sums, const U64& words, u32 weight) {
    const uint64x2_t ones = vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(uint8x16_t(words)))));
    sums = U64(vmlal_n_u32(uint64x2_t(sums), vmovn_u64(ones), weight));
  }
};
#elif defined(__x86_64__)
// Both forms count ones by looking up each nibble. The sum of absolute differences of (4 + low) and (4 - high) adds the
// two nibbles and the eight bytes of a word in one step.
inline constexpr i64 kOnesIn[] = {0x0302020102010100, 0x0403030203020201}, kFours = 0x0404040404040404;

#define HALVES_AVX2 gnu::target("avx2,fma,bmi,bmi2,popcnt")
struct Avx2 : Vectors<32> {
  [[HALVES_AVX2]] static bool is_zero(const U8& a) { return _mm256_testz_si256(__m256i(a), __m256i(a)); }
  [[HALVES_AVX2]] static void subtract_or_zero(U8& a, const U8& b) { a = U8(_mm256_subs_epu8(__m256i(a), __m256i(b))); }
  [[HALVES_AVX2]] static void add_products(U32& sums, const U8& a, const U8& b, u32 weight) {
    sums += U32(_mm256_madd_epi16(_mm256_maddubs_epi16(__m256i(a), __m256i(b)), _mm256_set1_epi32(weight)));
  }
  [[HALVES_AVX2]] static void add_ones(U64& sums, const U64& words, u32 weight) {
    const __m256i ones = _mm256_setr_epi64x(kOnesIn[0], kOnesIn[1], kOnesIn[0], kOnesIn[1]);
    const __m256i low = _mm256_shuffle_epi8(kFours + ones, __m256i(U8(words) & 15));
    const __m256i high = _mm256_shuffle_epi8(kFours - ones, __m256i(U8(U16(words) >> 4) & 15));
    sums += U64(_mm256_mul_epu32(_mm256_sad_epu8(low, high), _mm256_set1_epi32(weight)));
  }
  template <auto loop, class... Arguments>
  [[HALVES_AVX2, gnu::flatten]] static auto run(Arguments... arguments) {
    return loop(arguments...);
  }
};

#define HALVES_AVX512 gnu::target("avx512f,avx512bw,fma,bmi,bmi2,popcnt")
struct Avx512 : Vectors<64> {
  [[HALVES_AVX512]] static bool is_zero(const U8& a) { return !_mm512_test_epi64_mask(__m512i(a), __m512i(a)); }
  [[HALVES_AVX512]] static void subtract_or_zero(U8& a, const U8& b) {
    a = U8(_mm512_subs_epu8(__m512i(a), __m512i(b)));
  }
  [[HALVES_AVX512]] static void add_products(U32& sums, const U8& a, const U8& b, u32 weight) {
    sums += U32(_mm512_madd_epi16(_mm512_maddubs_epi16(__m512i(a), __m512i(b)), _mm512_set1_epi32(weight)));
  }
  [[HALVES_AVX512]] static void add_ones(U64& sums, const U64& words, u32 weight) {
    const __m512i ones = _mm512_setr4_epi64(kOnesIn[0], kOnesIn[1], kOnesIn[0], kOnesIn[1]);
    const __m512i low = _mm512_shuffle_epi8(kFours + ones, __m512i(U8(words) & 15));
    const __m512i high = _mm512_shuffle_epi8(kFours - ones, __m512i(U8(U16(words) >> 4) & 15));
    sums += U64(_mm512_maskz_mul_epu32(0xff, _mm512_sad_epu8(low, high), _mm512_set1_epi32(weight)));
  }
  template <auto loop, class... Arguments>
  [[HALVES_AVX512, gnu::flatten]] static auto run(Arguments... arguments) {
    return loop(arguments...);
  }
};
#endif

// The forms that this CPU can run, the best last. Loops take one by its place in this list.
const std::vector<std::string>& forms();
inline size_t best_form() { return forms().size() - 1; }

// Throws std::invalid_argument for one that this CPU lacks.
size_t form_named(const std::string& name);

// Returns `pick(Form{})`, which is usually the function `Form::run<loop<Form>, its arguments' types>`.
template <class Pick>
auto with_form([[maybe_unused]] size_t form, Pick pick) {
#if defined(__aarch64__)
  if (form == 1) return pick(Neon{});
#elif defined(__x86_64__)
  if (form == 1) return pick(Avx2{});
  if (form == 2) return pick(Avx512{});
#endif
  return pick(Portable{});
}

}  // namespace halves::simd
