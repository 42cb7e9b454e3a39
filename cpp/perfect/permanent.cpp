// Glynn's formula in Gray-code order: Σ over signs δ with δ[last] = 1 of Π δ[i] · Π over columns j of Σ δ[i] A[i][j].
//
// The arithmetic is exact, though it is done in doubles, which have the widest vector products. Columns are grouped so
// that a group's product stays below 2^50, and only between groups is a product reduced by the prime.
#include <bit>
#include <cmath>
#include <vector>

#include "core/simd.hpp"
#include "perfect/perfect.hpp"

namespace halves::perfect {
namespace {

constexpr size_t kLanes = size_t(1) << kLaneRows;
constexpr size_t kAtOnce = 32;     // lanes whose products fit in the registers
constexpr u64 kStepsPerSum = 256;  // so many residues still add up exactly
constexpr double kLargestProduct = 0x1p50;
constexpr double kRounder = 0x1.8p52;  // adding it rounds a number below 2^51 to an integer

struct alignas(64) Lanes {
  double values[kLanes] = {};
};

class Glynn {
 public:
  Glynn(std::span<const i64> matrix, size_t order, u64 prime)
      : order_(order), prime_(prime), matrix_(matrix.begin(), matrix.end()), low_sums_(order), high_sums_(order) {
    double product = 1;
    for (size_t column = 0; column < order; ++column) {
      double largest = 0;
      for (size_t row = 0; row < order; ++row) largest += std::abs(at(row, column));
      if ((product *= std::max(largest, 1.0)) > kLargestProduct) group_ends_.push_back(column), product = largest;
      for (size_t lane = 0; lane < kLanes; ++lane)
        low_sums_[column].values[lane] = signed_sum(column, 0, kLaneRows, lane);
    }
    group_ends_.push_back(order);
  }

  // The sum of at most kStepsPerSum steps.
  i64 sum(u64 first, u64 end) {
    for (size_t column = 0; column < order_; ++column)
      high_sums_[column] = signed_sum(column, kLaneRows, order_, first ^ first >> 1);
    Lanes sums;
    for (u64 step = first;;) {
      for (size_t lane = 0; lane < kLanes; lane += kAtOnce) add_terms(lane, step % 2 ? -1 : 1, sums.values + lane);
      if (++step == end) break;
      int bit = std::countr_zero(step);
      double change = (step ^ step >> 1) >> bit & 1 ? -2 : 2;
      for (size_t column = 0; column < order_; ++column) high_sums_[column] += change * at(kLaneRows + bit, column);
    }
    i64 total = 0;
    for (size_t lane = 0; lane < kLanes; ++lane) total += (std::popcount(lane) % 2 ? -1 : 1) * i64(sums.values[lane]);
    return total;
  }

 private:
  double at(size_t row, size_t column) const { return matrix_[row * order_ + column]; }

  // A bit of `minus` for each of these rows says whether it is subtracted.
  double signed_sum(size_t column, size_t first_row, size_t end_row, u64 minus) const {
    double sum = 0;
    for (size_t row = first_row; row < end_row; ++row, minus >>= 1) sum += (minus & 1 ? -1 : 1) * at(row, column);
    return sum;
  }

  void add_terms(size_t first_lane, double sign, double* sums) const {
    const double prime = prime_, reciprocal = 1 / prime;
    double terms[kAtOnce], group[kAtOnce];
    std::fill_n(terms, kAtOnce, sign);
    size_t column = 0;
    for (size_t end : group_ends_) {
      std::fill_n(group, kAtOnce, 1);
      for (; column < end; ++column) {
        const double high = high_sums_[column], *low = low_sums_[column].values + first_lane;
#pragma GCC unroll 1  // or GCC unrolls it before it can make vectors of it
        for (size_t lane = 0; lane < kAtOnce; ++lane) group[lane] *= high + low[lane];
      }
      // The quotient is off by less than 1, so a term stays below the prime in size.
      for (size_t lane = 0; lane < kAtOnce; ++lane) {
        double rounded = terms[lane] * group[lane], error = std::fma(terms[lane], group[lane], -rounded);
        double quotient = std::fma(rounded, reciprocal, kRounder) - kRounder;
        terms[lane] = std::fma(-quotient, prime, rounded) + error;
      }
    }
    for (size_t lane = 0; lane < kAtOnce; ++lane) sums[lane] += terms[lane];
  }

  size_t order_;
  u64 prime_;
  std::vector<double> matrix_;
  std::vector<Lanes> low_sums_;
  std::vector<double> high_sums_;
  std::vector<size_t> group_ends_;
};

i64 sum_of(Glynn* glynn, u64 first, u64 end) { return glynn->sum(first, end); }

}  // namespace

u64 glynn_sum(std::span<const i64> matrix, size_t order, u64 first, u64 end, u64 prime, size_t form, Control& control) {
  Glynn glynn(matrix, order, prime);
  using Sum = decltype(&sum_of);
  Sum sum = simd::with_form(form, []<class Form>(Form) -> Sum { return Form::template run<sum_of>; });
  i64 total = 0;
  for (u64 step = first; step < end; step += kStepsPerSum) {
    control.poll();
    total = (total + sum(&glynn, step, std::min(step + kStepsPerSum, end))) % i64(prime);
  }
  return total < 0 ? total + prime : total;
}

}  // namespace halves::perfect
