// Sparse elimination of two rows and columns at a time, in the order of minimum degree.
//
// With the pivot p = A[i][j], Pf(A) = ±p · Pf(B), where B[k][l] = A[k][l] + (A[k][i] A[j][l] − A[k][j] A[i][l]) / p
// for the other rows. Pivots are chosen as it goes, because any entry may vanish modulo the prime.
#include <queue>

#include "core/buffer.hpp"
#include "core/pacer.hpp"
#include "core/ring.hpp"
#include "perfect/perfect.hpp"

namespace halves::perfect {
namespace {

struct Entry {
  i32 column;
  u64 value;
};
using Row = Buffer<Entry>;  // in rising order, without zeros

u64 inverse(u64 value, u64 prime) {
  i64 factor = 1, other = 0;
  for (u64 rest = prime; value > 1; std::swap(value, rest), std::swap(factor, other)) {
    other -= i64(rest / value) * factor;
    rest %= value;
  }
  return factor < 0 ? factor + prime : factor;
}

bool is_odd(std::vector<i32> permutation) {
  bool odd = false;
  for (size_t place = 0; place < permutation.size(); ++place) {
    for (; size_t(permutation[place]) != place; odd = !odd)
      std::swap(permutation[place], permutation[permutation[place]]);
  }
  return odd;
}

class Elimination {
 public:
  Elimination(Arcs matrix, u64 prime, Control& control)
      : prime_(prime), ring_(prime), pacer_(control), rows_(matrix.neighbours.size()), is_gone_(rows_.size()) {
    for (size_t row = 0; row < rows_.size(); ++row) {
      for (i64 at = matrix.neighbours.starts[row]; at < matrix.neighbours.starts[row + 1]; ++at) {
        if (matrix.weights[at]) rows_[row].push_back({matrix.neighbours.items[at], matrix.weights[at]});
      }
      shortest_.push({rows_[row].size(), row});
    }
  }

  u64 pfaffian() {
    u64 product = 1;
    std::vector<i32> order;
    while (!shortest_.empty()) {
      auto [length, first] = shortest_.top();
      shortest_.pop();
      if (is_gone_[first] || length != rows_[first].size()) continue;
      if (!length) return 0;
      Entry pivot = std::ranges::min(rows_[first], {}, [&](Entry entry) { return rows_[entry.column].size(); });
      eliminate(first, pivot.column, inverse(pivot.value, prime_));
      product = ring_.mul(product, pivot.value);
      order.insert(order.end(), {first, pivot.column});
    }
    return is_odd(std::move(order)) ? ring_.sub(0, product) : product;
  }

 private:
  void eliminate(i32 first, i32 second, u64 reciprocal) {
    is_gone_[first] = is_gone_[second] = true;
    for (i32 row : {first, second}) std::erase_if(rows_[row], [&](Entry entry) { return is_gone_[entry.column]; });
    for (auto [row, value] : rows_[first]) add(row, ring_.mul(prime_ - value, reciprocal), rows_[second]);
    for (auto [row, value] : rows_[second]) add(row, ring_.mul(value, reciprocal), rows_[first]);
    release_memory(rows_[first]), release_memory(rows_[second]);
  }

  // Adds a multiple of another row, and drops the entries of the columns that are gone.
  void add(i32 row, u64 factor, const Row& other) {
    Row& own = rows_[row];
    pacer_.spend(own.size() + other.size());
    if (merged_.size() < own.size() + other.size()) merged_.resize(2 * (own.size() + other.size()));
    auto from = own.begin(), to = merged_.begin();
    auto keep_before = [&](i32 column) {
      for (; from != own.end() && from->column < column; ++from) {
        if (!is_gone_[from->column]) *to++ = *from;
      }
    };
    for (auto [column, value] : other) {
      keep_before(column);
      value = ring_.mul(factor, value);
      if (from != own.end() && from->column == column) value = ring_.add(value, from++->value);
      if (value) *to++ = {column, value};
    }
    keep_before(INT32_MAX);
    size_t before = own.size();
    own.assign(merged_.begin(), to);
    if (own.size() != before) shortest_.push({own.size(), row});
  }

  using Length = std::pair<u32, i32>;  // and the row, which may have had another length since

  u64 prime_;
  Residues ring_;
  Pacer<1 << 16> pacer_;
  Buffer<Row> rows_;
  Row merged_;
  std::vector<u8> is_gone_;
  std::priority_queue<Length, Buffer<Length>, std::greater<>> shortest_;
};

}  // namespace

u64 pfaffian(Arcs matrix, u64 prime, Control& control) { return Elimination(matrix, prime, control).pfaffian(); }

}  // namespace halves::perfect
