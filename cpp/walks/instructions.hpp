// What each instruction does, for lanes of doubles in any vector form, and for lanes of residues.
#pragma once

#include <cstring>

#include "core/prefetch.hpp"
#include "walks/ball.hpp"

namespace halves::walks {

template <class Value>
struct alignas(64) [[gnu::may_alias]] Row {
  Value lanes[kLanes];
};

template <class Value>
struct [[gnu::may_alias]] Credit {
  i32 place;
  Value value;
};

// An instruction's memory. A table of ones is null.
template <class Value>
struct Operands {
  Row<Value>* result;
  const Row<Value>*a, *b;
  const Value* table;
  Value coefficient;
  Credit<Value>* credits;
};

template <class Form>
struct DoubleLanes {
  using Value = double;
  using Vector = typename Form::F64;
  static constexpr size_t kVectors = sizeof(Row<double>) / sizeof(Vector);
  struct [[gnu::may_alias]] Lanes {
    Vector parts[kVectors];
  };

  void add(Lanes& x, const Lanes& y) const {
    for (size_t i = 0; i < kVectors; i++) x.parts[i] += y.parts[i];
  }
  void multiply(Lanes& x, const Lanes& y) const {
    for (size_t i = 0; i < kVectors; i++) x.parts[i] *= y.parts[i];
  }
  void scale(Lanes& x, double factor) const {
    for (size_t i = 0; i < kVectors; i++) x.parts[i] *= factor;
  }
  double sum(const Lanes& x) const {
    Vector all = x.parts[0];
    for (size_t i = 1; i < kVectors; i++) all += x.parts[i];
    double total = all[0] + all[1];
    for (size_t i = 2; i < kLanes / kVectors; i += 2) total += all[i] + all[i + 1];
    return total;
  }
};

template <class Ring>
struct RingLanes {
  using Value = typename Ring::Value;
  struct [[gnu::may_alias]] Lanes {
    Value parts[kLanes];
  };
  Ring ring;

  void add(Lanes& x, const Lanes& y) const {
    for (size_t i = 0; i < kLanes; i++) x.parts[i] = ring.add(x.parts[i], y.parts[i]);
  }
  void multiply(Lanes& x, const Lanes& y) const {
    for (size_t i = 0; i < kLanes; i++) x.parts[i] = ring.mul(x.parts[i], y.parts[i]);
  }
  void scale(Lanes& x, Value factor) const {
    for (Value& lane : x.parts) lane = ring.mul(lane, factor);
  }
  Value sum(const Lanes& x) const {
    Value total = 0;
    for (Value lane : x.parts) total = ring.add(total, lane);
    return total;
  }
};

// Calls `visit(edges, outward)` for each class of edges and each sense in which they lead from within one radius to
// within another.
template <class Visit>
void each_sense(const Ball& ball, i64 from, i64 to, Visit visit) {
  for (i64 sum = 2; sum <= from + to; sum++) {
    const i64 near = sum / 2, far = sum - near;
    if (near <= from && far <= to) visit(ball.edges[sum], std::true_type());
    if (far <= from && near <= to) visit(ball.edges[sum], std::false_type());
  }
}

// Returns the number of credits, which the caller adds to the table.
template <class Arithmetic, class Value = typename Arithmetic::Value>
size_t execute(Arithmetic math, const Ball* around, const Instruction* instruction, Operands<Value> operands) {
  using Lanes = typename Arithmetic::Lanes;
  const Ball& ball = *around;
  const Instruction op = *instruction;
  Lanes* const result = reinterpret_cast<Lanes*>(operands.result);
  const Lanes *const a = reinterpret_cast<const Lanes*>(operands.a), *const b =
                                                                         reinterpret_cast<const Lanes*>(operands.b);
  const Value* const table = operands.table;
  const i32 turned = op.table & 1, *const vertices = ball.vertices.data();
  const size_t rows = ball.within[op.radius];
  Credit<Value>* credit = operands.credits;

  auto product = [&](const Lanes& x, const Lanes& y) {
    Lanes both = x;
    math.multiply(both, y);
    return both;
  };
  auto weighed = [&](size_t row) {
    Lanes lanes = a[row];
    if (table) math.scale(lanes, table[vertices[row]]);
    return lanes;
  };
  auto spread = [&](auto weighted) {
    each_sense(ball, op.radius_a, op.radius, [&](const Edges& edges, auto outward) {
      const Edges::Link* const links = edges.links.data();
      auto along = [&](const Lanes& lanes, i32 at) {
        Lanes moved = lanes;
        if constexpr (weighted) math.scale(moved, table[links[at].arc ^ turned ^ !outward]);
        return moved;
      };
      i32 at = 0;
      for (const auto [row, end] : edges.runs) {
        Lanes held = outward ? a[row] : result[row];
        for (; at < end; at++) {
          prefetch((outward ? result : a) + links[at + kAhead].row);
          if constexpr (outward) math.add(result[links[at].row], along(held, at));
          if constexpr (!outward) math.add(held, along(a[links[at].row], at));
        }
        if constexpr (!outward) result[row] = held;
      }
    });
  };

  if (op.code == kSite || op.code == kSpokes || op.code == kSpread) std::memset(result, 0, rows * sizeof(Lanes));
  switch (op.code) {
    case kSite:
      for (size_t lane = 0; lane < ball.lanes; lane++) {
        operands.result->lanes[lane] = table[ball.sites[op.site][lane] ^ turned];
      }
      break;
    case kSpokes:
      for (const auto [row, lane, arc] : ball.spokes[op.site]) {
        operands.result[row].lanes[lane] = table ? table[arc ^ turned] : 1;
      }
      break;
    case kWeigh:
      for (size_t row = 0; row < rows; row++) result[row] = weighed(row);
      break;
    case kMultiply:
      for (size_t row = 0; row < rows; row++) result[row] = product(a[row], b[op.radius_b ? row : 0]);
      break;
    case kCombine:
      for (size_t row = 0; row < rows; row++) {
        Lanes lanes = b[row];
        math.scale(lanes, operands.coefficient);
        if (op.radius_a) math.add(lanes, a[row]);
        result[row] = lanes;
      }
      break;
    case kSpread:
      table ? spread(std::true_type()) : spread(std::false_type());
      // The ball ends below the highest limit, so only the batch's own roots can be too high for some lanes.
      for (size_t other = 0; other < ball.lanes; other++) {
        const size_t limit = ball.limits[other], row = limit < ball.row_of.size() ? ball.row_of[limit] : -1;
        for (size_t lane = 0; row < rows && lane < ball.lanes; lane++) {
          if (ball.limits[lane] <= i32(limit)) operands.result[row].lanes[lane] = 0;
        }
      }
      break;
    case kDot: {
      Lanes sum = {};
      for (size_t row = 0, end = ball.within[op.radius_b]; row < end; row++)
        math.add(sum, product(weighed(row), b[row]));
      *result = sum;
      break;
    }
    case kToSite:
      for (size_t lane = 0; lane < ball.lanes; lane++) *credit++ = {ball.sites[op.site][lane], operands.a->lanes[lane]};
      break;
    case kToSpokes:
      for (const auto [row, lane, arc] : ball.spokes[op.site]) *credit++ = {arc, operands.a[row].lanes[lane]};
      break;
    case kToVertices:
      for (size_t row = 0; row < rows; row++) *credit++ = {vertices[row], math.sum(product(a[row], b[row]))};
      break;
    case kToArcs:
      each_sense(ball, op.radius_a, op.radius_b, [&](const Edges& edges, auto outward) {
        const Edges::Link* const links = edges.links.data();
        i32 at = 0;
        for (const auto [row, end] : edges.runs) {
          const Lanes held = (outward ? a : b)[row];
          for (; at < end; at++)
            *credit++ = {links[at].arc ^ !outward, math.sum(product(held, (outward ? b : a)[links[at].row]))};
        }
      });
  }
  return credit - operands.credits;
}

}  // namespace halves::walks
