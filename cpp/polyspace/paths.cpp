#include <optional>

#include "polyspace/walks.hpp"

namespace halves::polyspace {
namespace {

// Up to this length, the unweighted walks within a patch number under 2^32: 9 * 8^8 at most.
constexpr i32 kLongestNarrowWalk = 9;

// The zeta transform of one half at a set X, which grows and shrinks like a stack.
template <class Ring>
class Transform {
 public:
  using Value = typename Ring::Value;

  Transform(Ring ring, const Half& half, i32 other_end, Control& control)
      : ring_(ring), half_(half), control_(control), binomials_(ring, half.size), vertices_(half.backward.size()) {
    if (other_end >= 0) vertices_[other_end].state = kTaken;
    if (half.end < 0) return;
    vertices_[half.end].state = kTaken;
    for (i32 tail : half.backward[half.end]) vertices_[tail].exit = true;
  }

  // The first vertex is the middle, and the rest are X.
  void push(i32 vertex) {
    size_t place = members_.size();
    members_.push_back({vertex, near_.size()});
    if (std::exchange(vertices_[vertex].state, kTaken) == kFar) near_.push_back(vertex);
    if (full()) return;
    for (i32 tail : half_.backward[vertex]) vertices_[tail].heads |= u32(1) << place;
    for (i32 head : half_.onward.neighbours[vertex]) {
      vertices_[head].tails |= u32(1) << place;
      if (vertices_[head].state != kFar) continue;
      vertices_[head].state = kNear;
      near_.push_back(head);
    }
  }

  void pop() {
    auto [vertex, near_before] = members_.back();
    if (!full()) {
      u32 others = ~(u32(1) << (members_.size() - 1));
      for (i32 tail : half_.backward[vertex]) vertices_[tail].heads &= others;
      for (i32 head : half_.onward.neighbours[vertex]) vertices_[head].tails &= others;
    }
    members_.pop_back();
    vertices_[vertex].state = kNear;
    for (; near_.size() > near_before; near_.pop_back()) vertices_[near_.back()].state = kFar;
  }

  // Also finds the vertices that could join X in a support.
  Value at_x() {
    for (i32 vertex : partners_) vertices_[vertex].partner = false;
    partners_.clear();
    required_ = members_.size() - 1;
    return supersets(0);
  }
  const Buffer<i32>& partners() const { return partners_; }
  bool is_partner(i32 vertex) const { return vertices_[vertex].partner; }

 private:
  enum State : u8 { kFar, kNear, kTaken };
  struct Vertex {
    u32 tails = 0, heads = 0;  // the members with an arc to it, and from it; a full set's last member is left out
    State state = kFar;
    bool exit = false, partner = false;
  };
  struct Member {
    i32 vertex;
    size_t near_before;
  };

  bool full() const { return members_.size() > size_t(half_.size); }

  // The terms for the members as U, and for every larger U that adds vertices from `near_[first]` on.
  Value supersets(size_t first) {
    if (++terms_ % 64 == 0) control_.poll();
    Value sum = term();
    for (size_t at = first, end = full() ? 0 : near_.size(); at < end; at++) {
      if (vertices_[near_[at]].state == kTaken) continue;
      push(near_[at]);
      sum = ring_.add(sum, supersets(at + 1));
      pop();
    }
    return sum;
  }

  Value term() {
    draw_patch();
    if (!patch_.connected()) return 0;
    if (!full()) return ring_.mul(walks(), binomials_(near_.size() - members_.size(), half_.size - patch_.size));
    for (i32 place = required_ + 1; place <= patch_.size; place++) {
      i32 vertex = members_[place].vertex;
      if (!std::exchange(vertices_[vertex].partner, true)) partners_.push_back(vertex);
    }
    return walks();
  }

  void draw_patch() {
    i32 last = patch_.size = members_.size() - 1;
    u32 from_last = vertices_[members_[last].vertex].heads;
    patch_.exits = 0;
    for (i32 place = 0; place <= last; place++) {
      const Vertex& vertex = vertices_[members_[place].vertex];
      patch_.tails[place] = vertex.tails | (from_last >> place & 1) << last;
      patch_.exits |= u32(vertex.exit || half_.end < 0) << place;
    }
  }

  Value walks() {
    if (half_.onward.weights.all_one() && half_.size <= kLongestNarrowWalk) {
      return ring_.from(covering_walks<false>(Wrapping<u32>{}, patch_, required_, half_.size, control_));
    }
    for (i32 head = 0; head <= patch_.size; head++) {
      i32 to = head ? members_[head].vertex : half_.end;
      for (u32 tails = head ? patch_.tails[head] : patch_.exits; tails; tails &= tails - 1) {
        i32 tail = std::countr_zero(tails);
        patch_.weights[head][tail] = to < 0 ? 1 : half_.onward.between(members_[tail].vertex, to);
      }
    }
    return covering_walks<true>(ring_, patch_, required_, half_.size, control_);
  }

  Ring ring_;
  const Half& half_;
  Control& control_;
  SignedBinomials<Ring> binomials_;
  Buffer<Vertex> vertices_;
  Buffer<Member> members_;
  Buffer<i32> near_;  // the members, and the vertices that they have an arc to
  Buffer<i32> partners_;
  Patch patch_;
  i32 required_ = 0;
  u64 terms_ = 0;
};

// The paper's equation (1), over the sets X that could lie in a support on both sides.
template <class Ring>
class PathJoin {
 public:
  using Value = typename Ring::Value;

  PathJoin(Ring ring, const Half& first, const Half& second, bool alike, Share share, Control& control)
      : ring_(ring), share_(share), first_(ring, first, second.end, control) {
    if (!alike) second_.emplace(ring, second, first.end, control);
  }

  // Puts a vertex on the stack, and sums over the sets X that go on from there with vertices from `least` up.
  Value with(i32 vertex, i32 least, bool is_middle) {
    first_.push(vertex);
    if (second_) second_->push(vertex);
    Value left = first_.at_x();
    Value sum = ring_.mul(left, second_ && (left || !first_.partners().empty()) ? second_->at_x() : left);
    if (is_middle && share_.index) sum = 0;
    Buffer<i32> partners;
    for (i32 partner : first_.partners()) {
      if (partner >= least && (!second_ || second_->is_partner(partner))) partners.push_back(partner);
    }
    if (is_middle) std::sort(partners.begin(), partners.end());
    for (size_t at = is_middle ? share_.index : 0; at < partners.size(); at += is_middle ? share_.count : 1) {
      sum = ring_.sub(sum, with(partners[at], partners[at] + 1, false));
    }
    first_.pop();
    if (second_) second_->pop();
    return sum;
  }

 private:
  Ring ring_;
  Share share_;
  Transform<Ring> first_;
  std::optional<Transform<Ring>> second_;
};

}  // namespace

u128 join_paths(const Half& first, const Half& second, bool alike, std::span<const i32> middles, Share share,
                Modulus modulus, Control& control) {
  return with_ring(modulus, [&](auto ring) -> u128 {
    PathJoin join(ring, first, second, alike, share, control);
    auto total = ring.from(0);
    for (size_t done = 0; done < middles.size(); done++) {
      control.poll();
      control.progress = double(done) / middles.size();
      total = ring.add(total, join.with(middles[done], 0, true));
    }
    return total;
  });
}

}  // namespace halves::polyspace
