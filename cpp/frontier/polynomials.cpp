#include "frontier/polynomials.hpp"

#include <cmath>

#include "core/pacer.hpp"

namespace halves::frontier {
namespace {

constexpr double kRounding = 1e-6;  // bits
constexpr u64 kLimbsPerPoll = 1 << 18;
constexpr i32 kShortRun = 4, kListed = 512;  // coefficients

// The windows that hold the sums so far and what the moves add, as far as that is of use.
Buffer<Window> windows_for(const Polynomials& sums, size_t count, std::span<const Move> moves, const Polynomials& left,
                           const Polynomials& right, int stride_bits, const Clip& clip) {
  Pacer<1 << 12> pacer;
  Buffer<Range> hulls(count, {INT32_MAX / 2, -1});
  for (size_t at = 0; at < sums.windows.size(); ++at) {
    if (Window old = sums.windows[at]; old.size) hulls[at] = {old.low, old.low + i32((old.size - 1) << stride_bits)};
  }
  for (const Move& move : moves) {
    Window one = left.windows[move.left], other = right.windows[move.right];
    Range& hull = hulls[move.target];
    hull.low = std::min(hull.low, one.low + other.low);
    hull.high = std::max(hull.high, one.low + other.low + i32((one.size + other.size - 2) << stride_bits));
    pacer.spend(1);
  }
  Buffer<Window> windows(count);
  for (size_t at = 0; at < count; ++at) windows[at].low = hulls[at].low;
  clip(hulls);
  u64 start = 0;
  for (size_t at = 0; at < count; start += windows[at++].size, pacer.spend(1)) {
    const i32 low = hulls[at].low + ((hulls[at].low ^ windows[at].low) & stride_bits);
    const u32 size = std::max(((hulls[at].high - low) >> stride_bits) + 1, 0);
    windows[at] = {low & -i32(size > 0), size, u32(start)};
  }
  if (start >> 32) throw std::bad_alloc();
  return windows;
}

// Gives the sums these windows and limbs. What was there is kept, as far as it fits.
void lay_out(Polynomials& sums, size_t count, Buffer<Window> windows, size_t limbs, int stride_bits) {
  Pacer<kLimbsPerPoll> pacer;
  const size_t total = limbs * (windows.empty() ? count : windows.back().start + windows.back().size);
  const size_t old_count = windows.empty() ? sums.words.size() / sums.limbs : sums.windows.size();
  Polynomials old;
  if (old_count && (!windows.empty() || limbs != sums.limbs)) old = std::exchange(sums, {{}, {}, limbs, sums.bits});
  sums.windows = std::move(windows), sums.limbs = limbs;
  resize_polling(sums.words, total);
  for (size_t at = 0; !old.words.empty() && at < old_count; ++at) {
    Window from = old.window(at), to = sums.window(at);
    i32 shift = (from.low - to.low) >> stride_bits;
    i32 first = std::max(0, -shift), end = std::min<i32>(from.size, to.size - shift);
    if (first < end) old.copy(from.start + first, end - first, &sums.words[(to.start + shift + first) * limbs], limbs);
    pacer.spend(from.size * limbs + 1);
  }
}

template <size_t kLimbs>
void add_times(u64* sum, const u64* term, u128 times) {
  if (kLimbs == 1) return void(*sum += *term * u64(times));
  const u128 total = Multiword{sum, 2}.low() + Multiword{term, 2}.low() * times;
  sum[0] = u64(total), sum[1] = u64(total >> 64);
}

// `kLimbs` is that of the sums and the left, or 0 for any.
template <size_t kLimbs, bool kGraded>
void carry_out(Polynomials& sums, std::span<const Move> moves, const Polynomials& left, const Polynomials& right,
               int stride_bits) {
  const size_t limbs = kLimbs ? kLimbs : sums.limbs, left_limbs = kLimbs ? kLimbs : left.limbs,
               right_limbs = right.limbs;
  u64* const sum_words = sums.words.data();
  const u64 *const left_words = left.words.data(), *const right_words = right.words.data();
  Buffer<u64> scaled(kLimbs ? 0 : limbs);
  Pacer<kLimbsPerPoll> pacer;
  // Adds a run of the left's coefficients, times one of the right's.
  auto add_run = [&](Move move, size_t to, size_t from, size_t size, size_t by) __attribute__((always_inline)) {
    u64* sum = sum_words + to * limbs;
    Multiword term{left_words + from * left_limbs, left_limbs}, factor{right_words + by * right_limbs, right_limbs};
    if constexpr (kLimbs) {
      u128 multiplier = factor.low();
      if (move.ways != 1 || move.doublings)
        multiplier = move.doublings < 128 ? multiplier * move.ways << move.doublings : 0;
      auto add_all = [&](u128 times) {
        for (; size--; sum += kLimbs, term.limbs += kLimbs) add_times<kLimbs>(sum, term.limbs, times);
      };
      kLimbs == 2 && multiplier == 1 ? add_all(1) : add_all(multiplier);
    } else {
      if (move.ways != 1 || move.doublings) {
        u128 shifted = u128(move.ways) << move.doublings % 64;
        u64 ways[6] = {};
        ways[move.doublings / 64] = u64(shifted), ways[move.doublings / 64 + 1] = u64(shifted >> 64);
        std::ranges::fill(scaled, 0);
        add_product(scaled.data(), limbs, factor, {ways, 6});
        factor = {scaled.data(), limbs};
      }
      while (factor.size > 1 && factor[factor.size - 1] == Multiword{factor.limbs, factor.size - 1}.sign())
        --factor.size;
      for (; size--; sum += limbs, term.limbs += left_limbs) {
        factor.size == 1 && factor[0] == 1 ? add(sum, limbs, term) : add_product(sum, limbs, term, factor);
        pacer.spend(limbs * factor.size);
      }
    }
  };
  // A loop over a short run would end with a missed branch, so such runs are listed, coefficient by coefficient.
  struct Addition {
    u32 to, from;
  } listed[kListed + kShortRun];
  size_t count = 0;
  auto add_listed = [&] {
    for (auto [to, from] : std::span(listed, std::exchange(count, 0)))
      add_times<kLimbs>(sum_words + to * limbs, left_words + from * limbs, 1);
  };
  for (Move move : moves) {
    if constexpr (kGraded) {
      Window one = left.windows[move.left], other = right.windows[move.right], to = sums.windows[move.target];
      i32 shift = (one.low + other.low - to.low) >> stride_bits;
      if (kLimbs && other.size == 1 && move.ways == 1 && !move.doublings && right.coefficient(other.start).low() == 1) {
        const i32 first = std::max(0, -shift), size = std::min<i32>(one.size, to.size - shift) - first;
        if (size <= kShortRun) {
          for (u32 at = 0; at < kShortRun; ++at)
            listed[count + at] = {to.start + shift + first + at, one.start + first + at};
          if ((count += std::max(size, 0)) >= kListed) add_listed(), pacer.spend(kListed);
          continue;
        }
      }
      for (u32 by = 0; by < other.size && shift < i32(to.size); ++by, ++shift) {
        i32 first = std::max(0, -shift), end = std::min<i32>(one.size, to.size - shift);
        if (first < end) add_run(move, to.start + shift + first, one.start + first, end - first, other.start + by);
      }
      pacer.spend(u64(one.size) * other.size);
    } else {
      add_run(move, move.target, move.left, 1, move.right);
      pacer.spend(1);
    }
  }
  add_listed();
}

}  // namespace

void Polynomials::measure() {
  Pacer<kLimbsPerPoll> pacer;
  double total = 1;  // in units of the limb below the top
  for (size_t end = limbs; end <= words.size(); end += limbs) {
    u64 top = words[end - 1], sign = i64(top) >> 63;
    total +=
        limbs == 1 ? double(i64(top ^ sign)) + 1 : double(i64(top ^ sign)) * 0x1p64 + double(words[end - 2] ^ sign) + 1;
    pacer.spend(1);
  }
  bits = std::log2(total) + 64.0 * (std::max<size_t>(limbs, 2) - 2) + kRounding;
}

u64 add_products(Polynomials& sums, size_t count, std::span<const Move> moves, const Polynomials& left,
                 const Polynomials& right, const Arithmetic& arithmetic, const Clip& clip) {
  if (!count) return 0;
  const double added = left.bits + right.bits + arithmetic.spare_bits;
  if (sums.words.empty()) sums.limbs = 1, sums.bits = 0;
  sums.bits = std::max(sums.bits, added) + std::log2(1 + std::exp2(-std::abs(sums.bits - added))) + kRounding;
  const size_t needed = std::max(limbs_for(sums.bits), std::min<size_t>(left.limbs, 2));
  const bool dry = arithmetic.graded && !arithmetic.most_limbs;  // windows alone
  const size_t limbs = dry ? 0 : std::max(sums.limbs, std::min(needed, arithmetic.most_limbs));
  const int stride = arithmetic.stride_bits;
  const bool graded = arithmetic.graded;
  lay_out(sums, count, graded ? windows_for(sums, count, moves, left, right, stride, clip) : Buffer<Window>(), limbs,
          stride);
  constexpr decltype(&carry_out<0, false>) kLoops[2][3] = {
      {carry_out<1, false>, carry_out<2, false>, carry_out<0, false>},
      {carry_out<1, true>, carry_out<2, true>, carry_out<0, true>}};
  if (arithmetic.most_limbs) {
    kLoops[graded][limbs <= 2 && limbs == left.limbs ? limbs - 1 : 2](sums, moves, left, right, stride);
    return 0;
  }
  double products = graded ? 0 : moves.size();
  for (size_t at = 0; graded && at < moves.size(); ++at) {
    const double one = left.windows[moves[at].left].size, other = right.windows[moves[at].right].size;
    products += std::min(one * other, std::min(one, other) * sums.windows[moves[at].target].size);
  }
  return u64(products);
}

}  // namespace halves::frontier
