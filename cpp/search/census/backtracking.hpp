// One depth-first search over the paths or cycles from a root, which credits them in a table.
//
// A start or a pair is credited on the way down. Crediting each vertex or edge of each path would cost its length, so
// every depth keeps the weight of all its completions, by length, and is credited with them once, on the way back.
#pragma once

#include <algorithm>

#include "core/control.hpp"
#include "search/census/reach.hpp"

namespace halves::census {

template <class Ring>
class Backtracker {
 public:
  Backtracker(Ring ring, Control& control) : ring_(ring), control_(control) {}

  // Cycles count from the length `shortest`, and may use loops and parallel edges. The question must outlive the
  // search.
  void reset(const Question& question, Table table, i32 shortest, u64 most_steps = ~u64(0)) {
    question_ = &question;
    table_ = table;
    shortest_ = shortest;
    steps_ = 0;
    most_steps_ = most_steps;
    next_check_ = std::min(most_steps, kPollSteps);
    on_return_ = question.per == Per::vertex || question.per == Per::edge;
    reach_.reset(question);
    frames_.resize(question.longest + 1);
    if (on_return_) completions_.assign(frames_.size() * frames_.size(), 0);
  }

  // An undirected path is credited from both its ends. Returns false, leaving the table spoilt, if the steps run out.
  bool from(i32 root) {
    root_ = root;
    steps_ += reach_.root_at(root);
    const EdgeArcs& arcs = question_->outgoing;
    enter(0, root, 1);
    for (i32 depth = 0; depth >= 0;) {
      Frame& frame = frames_[depth];
      if (frame.arc == frame.end) {
        leave(depth--);
        if (steps_ >= next_check_ && !may_go_on()) return false;
        continue;
      }
      i64 arc = frame.arc++;
      i32 head = arcs.neighbours.items[arc];
      if (reach_[head] > depth) {
        enter(++depth, head, ring_.mul(frame.weight, arcs.weights[arc]));
      } else if (question_->cycles && head == root) {
        close(depth, arc);
      }
    }
    return true;
  }

 private:
  static constexpr u64 kPollSteps = 1 << 17;

  struct Frame {
    i64 arc, end;  // the arcs still to try
    u64 weight;    // of the path so far
    i32 vertex, reach;
    i32 longest;  // completion so far
  };

  bool may_go_on() {
    control_.poll();
    next_check_ = std::min(most_steps_, steps_ + kPollSteps);
    return steps_ < most_steps_;
  }

  void add(u64& sum, u64 term) const { sum = ring_.add(sum, term); }
  u64* completions(i32 depth) { return &completions_[depth * frames_.size()]; }
  i64 arc_into(i32 depth) const { return frames_[depth - 1].arc - 1; }
  size_t key_ending_at(i32 vertex) const {
    return question_->per == Per::pair ? root_ * question_->order() + vertex : question_->per == Per::start ? root_ : 0;
  }

  void enter(i32 depth, i32 vertex, u64 weight) {
    auto starts = question_->outgoing.neighbours.starts;
    Frame& frame = frames_[depth];
    frame = {starts[vertex], starts[vertex + 1], weight, vertex, std::exchange(reach_[vertex], 0), depth};
    steps_ += 1 + frame.end - frame.arc;
    if (question_->cycles) return;
    if (depth && on_return_) completions(depth)[depth] = 1;
    if (depth && !on_return_) add(table_[depth][key_ending_at(vertex)], weight);
    if (depth + 1 == question_->longest) take_last_steps(depth);
  }

  // Most paths are of the greatest length, and need no frame.
  void take_last_steps(i32 depth) {
    const EdgeArcs& arcs = question_->outgoing;
    Frame& frame = frames_[depth];
    u64 sum = 0, weight = frame.weight, *row = table_[depth + 1];
    auto each_step = [&](auto credit) {
      for (i64 arc = frame.arc, end = frame.end; arc < end; ++arc) {
        i32 head = arcs.neighbours.items[arc];
        u64 free = -u64(reach_[head] != 0), step = arcs.weights[arc] & free;
        add(sum, step);
        credit(arc, head, free, step);
      }
    };
    if (question_->per == Per::edge) {
      each_step([&](i64 arc, i32, u64 free, u64) { add(row[arcs.edges[arc]], weight & free); });
    } else if (question_->per == Per::vertex || question_->per == Per::pair) {
      row += key_ending_at(0);
      each_step([&](i64, i32 head, u64, u64 step) { add(row[head], ring_.mul(weight, step)); });
    } else {
      each_step([](i64, i32, u64, u64) {});
      add(row[key_ending_at(0)], ring_.mul(weight, sum));
    }
    frame.arc = frame.end;
    if (on_return_) completions(depth)[frame.longest = depth + 1] = sum;
  }

  // Of an undirected cycle's two senses, the one counts whose first edge is below its last.
  void close(i32 depth, i64 arc) {
    const EdgeArcs& arcs = question_->outgoing;
    if (depth + 1 < shortest_) return;
    if (depth && !question_->directed && arcs.edges[arc_into(1)] >= arcs.edges[arc]) return;
    Frame& frame = frames_[depth];
    if (!on_return_) return add(table_[depth + 1][0], ring_.mul(frame.weight, arcs.weights[arc]));
    if (question_->per == Per::edge) add(table_[depth + 1][arcs.edges[arc]], frame.weight);
    add(completions(depth)[depth + 1], arcs.weights[arc]);
    frame.longest = std::max(frame.longest, depth + 1);
  }

  void leave(i32 depth) {
    const Frame& frame = frames_[depth];
    reach_[frame.vertex] = frame.reach;
    if (!on_return_ || (question_->cycles && frame.longest == depth)) return;
    u64* own = completions(depth);
    if (question_->per == Per::vertex) credit(depth, frame.vertex, frame.weight);
    if (depth) {
      const EdgeArcs& arcs = question_->outgoing;
      Frame& parent = frames_[depth - 1];
      if (question_->per == Per::edge) credit(depth, arcs.edges[arc_into(depth)], parent.weight);
      u64 step = arcs.weights[arc_into(depth)], *above = completions(depth - 1);
      for (i32 length = depth; length <= frame.longest; ++length) add(above[length], ring_.mul(step, own[length]));
      parent.longest = std::max(parent.longest, frame.longest);
    }
    std::fill(own + depth, own + frame.longest + 1, 0);
    steps_ += frame.longest - depth;
  }

  void credit(i32 depth, size_t key, u64 weight) {
    const u64* own = completions(depth);
    for (i32 length = depth, longest = frames_[depth].longest; length <= longest; ++length) {
      add(table_[length][key], ring_.mul(weight, own[length]));
    }
  }

  const Ring ring_;
  Control& control_;
  const Question* question_ = nullptr;
  Table table_{};
  i32 shortest_ = 0, root_ = 0;
  bool on_return_ = false;
  u64 steps_ = 0, most_steps_ = 0, next_check_ = 0;
  Reach reach_;
  Buffer<Frame> frames_;
  Buffer<u64> completions_;  // by depth and whole length: the weight of the rest of the path
};

}  // namespace halves::census
