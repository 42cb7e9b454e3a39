#include "core/pacer.hpp"
#include "polyspace/sums.hpp"

namespace halves::polyspace {
namespace {

constexpr u64 kStepsPerPoll = 100'000;

// The weight of the members within a set Y that gains and loses elements like a stack.
template <class Ring>
class Within {
 public:
  using Value = typename Ring::Value;

  Within(Ring ring, Rows holders, Weights weights, size_t members)
      : ring_(ring), holders_(holders), weights_(weights), missing_(members), gains_(kIdle + holders.size()) {
    for (size_t element = 0; element < holders.size(); element++) {
      for (i32 member : holders[element]) missing_[member] += code(element);
    }
    for (size_t member = 0; member < members; member++) {
      Value& gain = gain_of(missing_[member], member);
      gain = ring.add(gain, weights[member]);
    }
  }

  Value weight() const { return weight_; }
  Value weight_with(i32 element) const { return ring_.add(weight_, gains_[kIdle + element]); }

  void push(i32 element) {
    weight_ = weight_with(element);
    for (i32 member : holders_[element]) {
      Value& gain = gain_of(missing_[member] -= code(element), member);
      gain = ring_.add(gain, weights_[member]);
    }
  }

  void pop(i32 element) {
    for (i32 member : holders_[element]) {
      Value& gain = gain_of(std::exchange(missing_[member], missing_[member] + code(element)), member);
      gain = ring_.sub(gain, weights_[member]);
    }
    weight_ = ring_.sub(weight_, gains_[kIdle + element]);
  }

 private:
  // In a sum of codes the low byte counts the elements, and if there is just one, the rest names it.
  static u64 code(u64 element) { return element << 8 | 1; }

  // Other members go to one of a few idle sums, which is quicker than a branch that can't be predicted.
  static constexpr u64 kIdle = 8;
  Value& gain_of(u64 missing, u64 member) {
    u64 idle = member % kIdle;
    return gains_[idle + ((kIdle + (missing >> 8) - idle) & -u64(u8(missing) == 1))];
  }

  Ring ring_;
  Rows holders_;
  Weights weights_;
  Buffer<u64> missing_;  // for each member, the sum of the codes of its elements outside Y
  Buffer<Value> gains_;  // for each element, the weight of the members that lack only it
  Value weight_ = 0;
};

template <class Ring>
class PackingJoin {
 public:
  using Value = typename Ring::Value;

  PackingJoin(Ring ring, Rows holders, Weights weights, size_t members, i32 member_size, i32 count, Control& control)
      : ring_(ring),
        pacer_(control),
        universe_(holders.size()),
        steps_per_set_(universe_ + holders.items.size() / universe_),
        first_{count / 2, count / 2 * member_size},
        second_{count - first_.members, count * member_size - first_.size},
        within_(ring, holders, weights, members),
        binomials_(ring, second_.size),
        in_x_(universe_) {}

  // The paper's equation (1), over X and the sets that go on from it with elements from `least` up.
  // Sets of up to a few elements are dealt out, and each larger one goes with its first elements.
  Value from(i32 least, Share share) {
    i32 size = x_.size(), dealt = (first_.size + 1) / 2;
    bool mine = size > dealt || tickets_++ % share.count == share.index;
    if (!mine && size == dealt) return 0;
    Value sum = 0;
    if (mine) {
      Value left = transform(first_, 0);
      if (left) sum = ring_.mul(left, first_.members == second_.members ? left : transform(second_, 0));
    }
    for (i32 element = least; size < first_.size && element < universe_; element++) {
      x_.push_back(element);
      in_x_[element] = true;
      sum = ring_.sub(sum, from(element + 1, share));
      in_x_[element] = false;
      x_.pop_back();
    }
    pacer_.spend(steps_per_set_);
    return sum;
  }

 private:
  struct Side {
    i32 members, size;
  };

  // The zeta transform at X: the signed sum over which of X's elements, from the one at `place` on, are in Y.
  Value transform(Side side, size_t place) {
    if (place == x_.size()) return beyond_x(side, 0, side.size - place);
    Value without = transform(side, place + 1);
    if (place + 1 == size_t(side.size) && place + 1 == x_.size()) {
      return ring_.sub(power(within_.weight_with(x_[place]), side.members), without);
    }
    within_.push(x_[place]);
    Value with = transform(side, place + 1);
    within_.pop(x_[place]);
    return ring_.sub(with, without);
  }

  // The terms for Y, and for the sets that add to it at most `room` elements from `least` up, outside X.
  Value beyond_x(Side side, i32 least, i32 room) {
    pacer_.spend(steps_per_set_);
    Value sum = ring_.mul(power(within_.weight(), side.members), binomials_(universe_ - side.size + room, room));
    for (i32 element = least; room == 1 && element < universe_; element++) {
      if (!in_x_[element]) sum = ring_.add(sum, power(within_.weight_with(element), side.members));
    }
    for (i32 element = least; room > 1 && element < universe_; element++) {
      if (in_x_[element]) continue;
      within_.push(element);
      sum = ring_.add(sum, beyond_x(side, element + 1, room - 1));
      within_.pop(element);
    }
    return sum;
  }

  Value power(Value base, i32 exponent) const {
    Value result = exponent ? base : 1;
    for (i32 done = 1; done < exponent; done++) result = ring_.mul(result, base);
    return result;
  }

  Ring ring_;
  Pacer<kStepsPerPoll> pacer_;
  i32 universe_;
  u64 steps_per_set_, tickets_ = 0;
  Side first_, second_;
  Within<Ring> within_;
  SignedBinomials<Ring> binomials_;
  Buffer<i32> x_;
  Buffer<u8> in_x_;
};

}  // namespace

u128 join_packings(Rows holders, Weights weights, size_t members, i32 member_size, i32 count, Share share,
                   Modulus modulus, Control& control) {
  return with_ring(modulus, [&](auto ring) -> u128 {
    return PackingJoin(ring, holders, weights, members, member_size, count, control).from(0, share);
  });
}

}  // namespace halves::polyspace
