// Packings in halves as in ../packings, with every family in an array. Then A|e is a block of each level, and the
// Disjoint Sum is a zeta transform in place, trimmed to the small sets.
#include <numeric>

#include "halves/halves.hpp"
#include "halves/ranked/family.hpp"

namespace halves {
namespace ranked {
namespace {

// The levels of a family, from the empty set up.
template <class Weight>
struct View {
  Weight* const* levels;
  u32 longest;

  // Leaves out e, the highest element, and returns A|e. Its levels are noted in `room`.
  View split_off(u32 e, Weight** room) const {
    const u32 sizes = std::min(longest, e + 1);
    for (u32 size = 0; size < sizes; size++) {
      Weight* __restrict without = levels[size];
      const Weight* __restrict with = room[size] = levels[size + 1] + kChoose[e][size + 1];
      for (size_t i = 0, count = kChoose[e][size]; i < count; i++) without[i] += with[i];
    }
    return {room, sizes - 1};
  }

  bool is_empty(u32 universe) const {
    for (u32 size = 0; size <= longest; size++) {
      if (std::any_of(levels[size], levels[size] + kChoose[universe][size], [](Weight weight) { return bool(weight); }))
        return false;
    }
    return true;
  }

  Weight total(u32 universe) const {
    Weight sum = 0;
    for (u32 size = 0; size <= longest; size++)
      sum = std::accumulate(levels[size], levels[size] + kChoose[universe][size], sum);
    return sum;
  }
};

// The recursion of join/recursion.hpp, which uses up both families. The sets of `a` are no longer than those of `b`.
template <class Ring, class Weight>
typename Ring::Sum disjoint_pairs(View<Weight> a, View<Weight> b, u32 universe, Control& control) {
  const Weight of_a = a.total(universe);
  if (!a.longest) return Ring::product(of_a, b.total(universe));
  if (!of_a && a.is_empty(universe)) return {};
  if (a.longest > 2 || b.longest > 4) control.poll();
  Weight *a_room[kMostElements], *b_room[kMostElements];
  typename Ring::Sum terms = {};
  for (u32 e = universe; e--;) {
    const View b_with = b.split_off(e, b_room);
    terms += a.longest == 1 ? Ring::product(a.levels[1][e], b_with.total(e))
                            : disjoint_pairs<Ring>(a.split_off(e, a_room), b_with, e, control);
  }
  return Ring::product(of_a, b.levels[0][0]) - terms;
}

template <class Ring>
class Join {
  using Weight = Ring::Weight;
  using Family = ranked::Family<Ring>;

 public:
  Join(Rows sets, Weights weights, PackingSlice slice, Ring modulus, Control& control)
      : slice_(slice),
        modulus_(modulus),
        control_(control),
        size_(sets.longest()),
        members_(sets.items.back() + 1),
        ranks_(members_.size(), std::min<u32>(size_ * std::max(slice.early, slice.late), members_.size())) {
    for (size_t member = 0; member < sets.size(); member++) {
      u64 mask = 0;
      for (i32 item : sets[member]) mask |= u64(1) << item;
      members_[sets[member].back()].push_back({mask, Ring::at(weights, member)});
    }
  }

  Ring::Sum operator()() {
    const Family later = later_members();
    const u32 universe = members_.size();
    std::vector<Family> early(slice_.early + 1);  // for each number of members
    for (u32 count = 0; count <= slice_.early; count++)
      early[count].reset(universe - count, count * (size_ - 1), control_);
    early[0].levels()[0][0] = 1;
    Family a, b;
    typename Ring::Sum total = {};
    for (u32 top = universe; top-- > slice_.low;) {
      if (top < slice_.high && top < universe - slice_.early && !members_[top].empty()) {
        a.copy(early.back(), top, control_), b.reset(top, slice_.late * size_ - 1, control_);
        extend(later, top, b, /*keep_top=*/false);
        View<Weight> shorter = {a.levels(), a.longest()}, longer = {b.levels(), b.longest()};
        if (shorter.longest > longer.longest) std::swap(shorter, longer);
        total = modulus_.reduce(total + disjoint_pairs<Ring>(shorter, longer, top, control_));
      }
      if (top == slice_.low) break;
      // Larger packings go first, so that none takes two members with this top.
      for (u32 count = std::min(slice_.early, universe - top); count; count--) {
        if (top < universe - count) early[count].forget(top, modulus_, control_);
        extend(early[count - 1], top, early[count], /*keep_top=*/false);
      }
    }
    return total;
  }

 private:
  struct Member {
    u64 mask;
    Weight weight;
  };

  // The late members but the first, whatever its top: only those below it are ever read.
  Family later_members() {
    Family level, next;
    level.reset(0, 0, control_), level.levels()[0][0] = 1;
    for (u32 count = 1; count < slice_.late; count++, std::swap(level, next)) {
      const u32 universe =
          std::max<i32>(std::min<u32>(slice_.high, members_.size() - slice_.early) - (slice_.late - count), 0);
      next.reset(universe, count * size_, control_);
      for (u32 top = 0; top < universe; top++) extend(level, top, next, /*keep_top=*/true);
    }
    return level;
  }

  // Adds each member with this top to each set below it that it doesn't meet.
  void extend(const Family& from, u32 top, Family& to, bool keep_top) {
    const std::span<const Member> members = members_[top];
    if (members.empty()) return;
    const u64 kept = keep_top ? ~u64(0) : ~(u64(1) << top);
    fitting_.resize(members.size());
    from.for_each(top, control_, [&, modulus = modulus_, levels = to.levels()](u64 mask, Weight weight) {
      Member* end = fitting_.data();
      for (const Member& member : members) *end = member, end += !(member.mask & mask);
      for (const Member& member : std::span(fitting_.data(), end)) {
        const auto [rank, size] = ranks_((mask | member.mask) & kept);
        levels[size][rank] = modulus.add(levels[size][rank], modulus.mul(weight, member.weight));
      }
    });
  }

  PackingSlice slice_;
  Ring modulus_;
  Control& control_;
  u32 size_;
  Buffer<Buffer<Member>> members_;  // by their highest elements
  Ranks ranks_;
  Buffer<Member> fitting_;
};

}  // namespace
}  // namespace ranked

template <class Ring>
typename Ring::Sum join_ranked_packings(Rows members, Weights weights, PackingSlice slice, Ring modulus,
                                        Control& control) {
  return ranked::Join(members, weights, slice, modulus, control)();
}

template u128 join_ranked_packings(Rows, Weights, PackingSlice, Words, Control&);
template RealSum join_ranked_packings(Rows, Weights, PackingSlice, Reals, Control&);

}  // namespace halves
