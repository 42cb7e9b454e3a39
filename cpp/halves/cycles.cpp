#include "halves/half_paths.hpp"
#include "halves/halves.hpp"

namespace halves {
namespace {

template <class Set>
class CycleJoin {
 public:
  CycleJoin(JoinSpace& space, Set::Ring modulus, const Ranking& ranking)
      : space_(space),
        modulus_(modulus),
        ranking_(ranking),
        half_paths_(space, modulus, ranking.ranks()),
        sum_(space, modulus) {}

  // One listing from the root serves all far ends, or as many as fit in memory.
  SumOf<Set> around(i32 root, const Side& a, const Side& b, Share share) {
    SumOf<Set> total = {};
    auto release = [&] { sum_.release(), release_memory(left_), release_memory(right_); };
    auto whole = [&](u32 low, u32 high) { total = modulus_.reduce(total + to_ends(root, a, b, share, low, high)); };
    auto single = [&](u32 end) {
      total = modulus_.reduce(total + (share.has(end) ? to_end(root, a, b, end) : SumOf<Set>{}));
    };
    in_passes(1, ranking_.shared(), whole, release, single);
    return total;
  }

 private:
  using ByEnd = Buffer<Family<Set>>;

  SumOf<Set> to_ends(i32 root, const Side& a, const Side& b, Share share, u32 low, u32 high) {
    wanted_.assign(ranking_.universe() + 1, false);
    for (u32 end = low; end <= high; end++) wanted_[end] = share.has(end);
    gather(root, a, left_, high);
    for (u32 end = low; end <= high; end++) wanted_[end] = !left_[end].entries.empty();
    ByEnd& right = &a == &b ? left_ : right_;
    if (&a != &b) gather(root, b, right_, high);

    SumOf<Set> total = {};
    for (u32 end = low; end <= high; end++) {
      if (right[end].entries.empty()) continue;
      space_.control.poll();
      left_[end].summary = summarise(left_[end].entries);
      if (&a != &b) right[end].summary = summarise(right[end].entries);
      total = modulus_.reduce(total + sum_.kernel()(left_[end], right[end], ranking_.universe()));
    }
    return total;
  }

  void gather(i32 root, const Side& side, ByEnd& families, u32 high) {
    if (families.size() <= high) families.resize(high + 1);
    for (u32 end = 1; end <= high; end++) families[end].entries.clear();
    half_paths_.list(root, side, [&](const Set& set, Ends<Set> ends) {
      for (const auto& end : ends)
        if (wanted_[end.element]) append(families[end.element].entries, set, end.weight);
    });
  }

  SumOf<Set> to_end(i32 root, const Side& a, const Side& b, u32 end) {
    auto listing = [&](const Side& side) {
      return [&](Collector<Set>& out) {
        half_paths_.list(root, side, [&](const Set& set, Ends<Set> ends) {
          for (const auto& reached : ends)
            if (reached.element == end) out.add(set, reached.weight);
        });
      };
    };
    return sum_({listing(a), listing(b), {0, ranking_.shared()}, std::max(a.steps, b.steps)});
  }

  JoinSpace& space_;
  Set::Ring modulus_;
  const Ranking& ranking_;
  HalfPaths<Set> half_paths_;
  ListedSum<Set> sum_;
  ByEnd left_, right_;  // by the rank of the far end
  Buffer<u8> wanted_;
};

}  // namespace

template <class Ring>
std::vector<typename Ring::Sum> join_cycles(const Side& a, const Side& b, std::span<const i32> roots, Share share,
                                            Ring modulus, const Tuning& tuning, Control& control) {
  return for_each_start<PerSetIn<CycleJoin, Ring>>(
      a, b, roots, modulus, tuning, control, [&](auto& join, i32 root) { return join.around(root, a, b, share); });
}

template SideJoin<Words> join_cycles;
template SideJoin<Reals> join_cycles;

}  // namespace halves
