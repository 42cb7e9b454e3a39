// The numbers that a join works in. A Ring has a type for the weight of a set, one for the total of a listing, and one
// for sums of products.
#pragma once

#include <cmath>

#include "core/ring.hpp"
#include "core/rows.hpp"

namespace halves {

// Exact integers, by a modulus whose limits join/listed_sum.hpp gives.
struct Words : Modulus {
  using Weight = u64;
  using Total = u128;
  using Sum = u128;

  Words(Modulus modulus = {}) : Modulus(modulus) {}
  static Weight at(const Weights& weights, size_t index) { return weights[index]; }
  static Sum product(Total a, Total b) { return a * b; }
  static u64 bits(Weight weight) { return weight; }
  Sum less(Sum a, Sum b) const { return reduce(a + prime - b); }
};

// The sum of two doubles, with 106 bits (Dekker). An addition is off by under 2^-102 of its operands' sizes together,
// and a multiplication by under 2^-102 of its result, unless that is subnormal.
struct Real {
  double high, low;

  Real(double high = 0, double low = 0) : high(high), low(low) {}
  explicit operator bool() const { return high != 0; }
  Real operator-() const { return {-high, -low}; }
  Real& operator+=(Real other) { return *this = *this + other; }

  friend Real operator+(Real a, Real b) {
    const double sum = a.high + b.high, of_b = sum - a.high;
    return normal(sum, (a.high - (sum - of_b)) + (b.high - of_b) + (a.low + b.low));
  }
  friend Real operator*(Real a, Real b) {
    const double product = a.high * b.high;
    return normal(product, std::fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
  }

 private:
  static Real normal(double high, double low) {
    const double sum = high + low;
    return {sum, low - (sum - high)};
  }
};

// A sum of terms of both signs. Its error is in proportion to `size`, the sum of their absolute values.
struct RealSum {
  Real value;
  double size;

  RealSum(Real value = {}, double size = 0) : value(value), size(size) {}
  RealSum operator+(RealSum other) const { return {value + other.value, size + other.size}; }
  RealSum operator-(RealSum other) const { return {value + -other.value, size + other.size}; }
  RealSum& operator+=(RealSum other) { return *this = *this + other; }
};

// Weights that are not negative, each given as the bits of two doubles.
struct Reals {
  using Weight = Real;
  using Total = Real;
  using Sum = RealSum;
  static constexpr u64 prime = 0;

  static Weight at(const Weights& weights, size_t index) {
    if (weights.all_one()) return 1;
    return {std::bit_cast<double>(weights.values[2 * index]), std::bit_cast<double>(weights.values[2 * index + 1])};
  }
  static Sum product(Total a, Total b) { return {a * b, a.high * b.high}; }
  static u64 bits(Weight) { return 0; }
  static Sum less(Sum a, Sum b) { return a - b; }
  static Weight from(Weight weight) { return weight; }
  static Weight add(Weight a, Weight b) { return a + b; }
  static Weight mul(Weight a, Weight b) { return a * b; }
  static auto reduce(auto number) { return number; }
};

}  // namespace halves
