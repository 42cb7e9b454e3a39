// The paths of a molecule-sized graph by their ends, for bundles.
//
// In so narrow a graph, a depth-first search spends its time on branches that can't be predicted. Here each turn of one
// loop takes one step of the path at the head of a queue, with sets as words and no branch at all.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "census/table.hpp"
#include "core/buffer.hpp"

namespace halves::census {

class SmallPaths {
 public:
  // Credits what a Backtracker from every root would, for a length of 1 or more. Returns false, with the table all
  // zero, unless the graph is unweighted, has no parallel edges, and is small in both vertices and paths.
  bool take(const Question& question, Table table, u64 most_steps) {
    if (question.cycles || question.per == Per::vertex || question.per == Per::edge) return false;
    if (!question.outgoing.weights.all_one() || !load(question.outgoing.neighbours)) return false;
    size_t room = std::min<u64>(kMostPaths, most_steps / question.order());
    for (size_t root = 0; root < question.order(); ++root) {
      size_t key = question.per == Per::pair ? root * question.order() : question.per == Per::start ? root : 0;
      if (from(root, question.longest, {table.cells + key, table.width}, question.per == Per::pair, room)) continue;
      std::fill(table[0], table[question.longest + 1], 0);
      return false;
    }
    return true;
  }

 private:
  static constexpr size_t kMostPaths = 4096;  // from one root

  struct Path {
    u64 visited, untried;
    i32 next_length;
  };

  bool load(const Rows& rows) {
    if (rows.size() > neighbours_.size()) return false;
    for (size_t vertex = 0; vertex < rows.size(); ++vertex) {
      u64 all = 0, repeated = 0;
      for (i32 head : rows[vertex]) repeated |= all & u64(1) << head, all |= u64(1) << head;
      if (repeated) return false;
      neighbours_[vertex] = all & ~(u64(1) << vertex);
    }
    return true;
  }

  bool from(size_t root, i32 longest, Table table, bool by_end, size_t room) {
    Path *head = queue_.data(), *tail = head, *full = head + room;
    *tail = {u64(1) << root, neighbours_[root], 1};
    for (tail += tail->untried != 0; head < tail && tail < full; ++head) {
      auto [visited, untried, length] = *head;
      int end = std::countr_zero(untried);
      ++table[length][end * by_end];
      u64 others = untried & (untried - 1), onward = neighbours_[end] & ~visited;
      *tail = {visited, others, length};
      tail += others != 0;
      *tail = {visited | u64(1) << end, onward, length + 1};
      tail += (onward != 0) & (length < longest);
    }
    return head == tail;
  }

  std::array<u64, 64> neighbours_;
  Buffer<Path> queue_ = Buffer<Path>(kMostPaths + 2);
};

}  // namespace halves::census
