// The term of one orbit O: the pairs of halves that meet in O, and in no commoner orbit. By inclusion-exclusion it is
//
//     the sum over the nonempty T in O of (-1)^(|T| + 1) sum(A|T, B|T)
//
// where A|T holds the sets with all of T, cut down to the commoner orbits. The sets T of one class under the group give
// the same sum, so each class is joined once, at its least T.
//
// It is given thinned families. Moving the sets of A to the least T in every way gives |G| times the whole A|T. Those
// of B need go there in one way only, since A is symmetric.
#pragma once

#include "core/bits.hpp"
#include "core/hash_table.hpp"
#include "halves/symmetric/orbits.hpp"

namespace halves {

template <class Set>
class OrbitTerm {
 public:
  OrbitTerm(JoinSpace& space, Words modulus, const OrbitRanking& ranking, u32 orbit, bool alike)
      : space_(space), modulus_(modulus), ranking_(ranking), first_(ranking.first_of(orbit)), alike_(alike) {}

  u32 first() const { return first_; }

  // Takes A|e and B|e, once for each element of the orbit.
  void add(const Family<Set>& a, const Family<Set>& b, u32 element) {
    for_each_part(a, element, [&](Class& kind, u64 moves, const Set& rest, u64 weight) {
      for_each_bit(&moves, 1, [&](size_t move) { add_moved(kind.a, move, rest, weight); });
    });
    for_each_part(b, element, [&](Class& kind, u64 moves, const Set& rest, u64 weight) {
      if (!kind.alike) add_moved(kind.b, std::countr_zero(moves), rest, weight);
    });
  }

  // The term, times the order of the group.
  u128 join(DisjointSum<Set>& kernel) {
    u128 sums[2] = {};
    for (Class& each : classes_) {
      Class kind = std::move(each);
      for (Family<Set>* side : {&kind.a, &kind.b}) side->summary = merge_equal(side->entries, space_.recent);
      u128& sum = sums[kind.is_odd];
      sum = modulus_.reduce(sum + modulus_.reduce(kernel(kind.a, kind.alike ? kind.a : kind.b, first_ - 1)));
    }
    return modulus_.less(sums[1], sums[0]);
  }

 private:
  struct Class {
    bool is_odd, alike;
    Family<Set> a = {}, b = {};
  };

  // For each set, and each T of its own whose rarest element is this one. A T is a bit for each place in the orbit.
  template <class Visit>
  void for_each_part(const Family<Set>& family, u32 element, Visit visit) {
    for (const auto& [set, weight] : family.entries) {
      Set rest = set;
      u64 held = 0;
      for (; rest.top() >= first_; rest = rest.rest()) held |= u64(1) << (rest.top() - first_);
      for (u64 others = held;; others = (others - 1) & held) {
        pacer_.spend(1);
        const u64* found = class_of(others | u64(1) << (element - first_));
        visit(classes_[found[0]], found[1], rest, modulus_.from(weight));
        if (!others) break;
      }
    }
  }

  // The index of its class, and a bit for each automorphism that moves it to the least of that.
  const u64* class_of(u64 part) {
    if (const u64* found = known_.find<1>(&part, hash_words(&part, 1))) return found;
    u64 least = part, moves = 0;
    for (size_t move = 0; move < ranking_.group_order(); move++) {
      u64 image = 0;
      for_each_bit(&part, 1, [&](size_t at) { image |= u64(1) << (ranking_.images(move)[first_ + at] - first_); });
      if (image < least) least = image, moves = 0;
      moves |= u64(image == least) << move;
    }
    if (least == part) classes_.push_back({std::popcount(part) % 2 == 1, alike_ && std::has_single_bit(moves)});
    const u64 index = least == part ? classes_.size() - 1 : class_of(least)[0];
    u64* value = known_.value_of<1>(&part, hash_words(&part, 1));
    return value[0] = index, value[1] = moves, value;
  }

  void add_moved(Family<Set>& family, size_t move, const Set& set, u64 weight) {
    Set moved;
    set.for_each([&, images = ranking_.images(move)](u32 element) { moved = moved.with(images[element]); });
    make_room(family.entries, 1, space_, modulus_);
    family.entries.push_back({std::move(moved), weight});
  }

  JoinSpace& space_;
  Words modulus_;
  const OrbitRanking& ranking_;
  u32 first_;
  bool alike_;
  HashTable known_{1, 2};
  Buffer<Class> classes_;
  Pacer<1 << 14> pacer_;
};

}  // namespace halves
