// The same search on a graph of at most 64 vertices, where a set of them is a word and a loop over it doesn't branch.
#pragma once

#include <array>

#include "core/bits.hpp"
#include "core/control.hpp"

namespace halves::search {

constexpr size_t kMaskBits = 64;

// A number below 64 for each vertex, with one word for each binary digit, so that a sum over a set needs no loop.
class Degrees {
 public:
  void add_one(u64 vertices) {
    for (u64& digit : digits_) vertices &= ~(digit ^= vertices);
  }
  void take_one(u64 vertices) {
    for (u64& digit : digits_) vertices &= digit ^= vertices;
  }
  u64 sum(u64 vertices) const {
    u64 total = 0;
    for (size_t place = 0; place < digits_.size(); place++)
      total += u64(std::popcount(digits_[place] & vertices)) << place;
    return total;
  }

 private:
  std::array<u64, 6> digits_;
};

struct Masks {
  using Words = std::array<u64, kMaskBits + 1>;

  Words neighbours{};
  Words near{};  // for each number of steps, the vertices from which a path may still end in time
  u64 open = 0, endings = 0;

  // For each number of steps up to `steps`, which is at least 3, the paths that leave `start` through open vertices.
  Words count(i32 start, i32 steps, Control& control) const {
    Level first{neighbours[start] & open & near[steps - 1], open, {}};
    for (u64 rest = open & endings; rest; rest &= rest - 1)
      first.last_steps.add_one(neighbours[std::countr_zero(rest)]);
    return with_popcount([&] {
      Words counts{};
      counts[1] = std::popcount(neighbours[start] & open & endings);
      std::array<Level, kMaskBits> levels;
      levels[1] = first;
      u16 ticks = 0;
      for (i32 depth = 1; depth > 0;) {
        Level& level = levels[depth];
        if (depth + 2 == steps) {
          count_last_steps(level, counts[steps - 1], counts[steps]);
          if (!++ticks) control.poll();
        }
        if (depth + 2 == steps || !level.untried) {
          depth--;
          continue;
        }
        u64 bit = level.untried & -level.untried, around = neighbours[std::countr_zero(bit)], rest = level.open ^ bit;
        level.untried ^= bit;
        counts[depth + 1] += std::popcount(around & rest & endings);
        Level& next = levels[depth + 1] = {around & rest & near[steps - depth - 1], rest, level.last_steps};
        next.last_steps.take_one(bit & endings ? around : 0);
        depth += next.untried && rest & endings;
        if (!++ticks) control.poll();
      }
      return counts;
    });
  }

 private:
  struct Level {
    u64 untried, open;
    Degrees last_steps;  // each vertex's open neighbours at which a path may end
  };

  void count_last_steps(const Level& level, u64& by_one, u64& by_two) const {
    u64 ones = 0, twos = 0;
    for (u64 rest = level.untried; rest; rest &= rest - 1) {
      int vertex = std::countr_zero(rest);
      u64 next = neighbours[vertex] & level.open;
      ones += std::popcount(next & endings);
      twos += level.last_steps.sum(next) - (endings >> vertex & 1) * std::popcount(next);
    }
    by_one += ones, by_two += twos;
  }
};

}  // namespace halves::search
