// Reach: for each vertex, the most steps after which a path from the root may still enter it, and 0 if never.
//
// A path may go anywhere. A cycle keeps above its root, and must be able to get back in time. Distances are measured
// only half way, because the ball of the full radius can be far larger than all that the search visits.
#pragma once

#include <algorithm>

#include "census/table.hpp"
#include "core/buffer.hpp"

namespace halves::census {

class Reach {
 public:
  void reset(const Question& question) {
    question_ = &question;
    far_ = question.cycles ? question.longest - question.longest / 2 - 1 : question.longest;
    steps_.assign(question.order(), far_);
    near_.clear();
    barred_ = 0;
  }

  // Roots must come in rising order. Returns the number of arcs that it read.
  size_t root_at(i32 root) {
    if (!question_->cycles) return 0;
    for (i32 vertex : near_) steps_[vertex] = vertex < barred_ ? 0 : far_;
    for (; barred_ <= root; ++barred_) steps_[barred_] = 0;
    near_.assign(1, root);
    size_t arcs = 0;
    for (size_t next = 0; next < near_.size(); ++next) {
      i32 steps = (next ? steps_[near_[next]] : question_->longest) - 1;
      if (steps <= far_) break;
      auto sources = question_->incoming.neighbours[near_[next]];
      arcs += sources.size();
      for (i32 source : sources) {
        if (source <= root || steps_[source] != far_) continue;
        steps_[source] = steps;
        near_.push_back(source);
      }
    }
    return arcs;
  }

  // A path sets a vertex to 0 while it stands on it.
  i32& operator[](i32 vertex) { return steps_[vertex]; }

 private:
  const Question* question_ = nullptr;
  Buffer<i32> steps_, near_;
  i32 far_ = 0;     // the reach of a vertex whose distance was not measured
  i32 barred_ = 0;  // the vertices below this are the root or below it
};

}  // namespace halves::census
