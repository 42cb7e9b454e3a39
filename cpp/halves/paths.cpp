#include "halves/half_paths.hpp"
#include "halves/halves.hpp"

namespace halves {
namespace {

template <class Set>
class PathJoin {
 public:
  PathJoin(JoinSpace& space, Set::Ring modulus, const Ranking& ranking)
      : ranking_(ranking), half_paths_(space, modulus, ranking.ranks()), sum_(space, modulus) {}

  SumOf<Set> through(i32 middle, const Side& a, const Side& b, Share share) {
    typename ListedSum<Set>::Listing left = listing(middle, a), right = listing(middle, b);
    return sum_({left, &a == &b ? left : right, ranking_.terms(share), std::max(a.steps, b.steps)});
  }

 private:
  auto listing(i32 middle, const Side& side) {
    return [this, middle, &side](Collector<Set>& out) { half_paths_.collect(middle, side, out); };
  }

  const Ranking& ranking_;
  HalfPaths<Set> half_paths_;
  ListedSum<Set> sum_;
};

}  // namespace

template <class Ring>
std::vector<typename Ring::Sum> join_paths(const Side& a, const Side& b, std::span<const i32> middles, Share share,
                                           Ring modulus, const Tuning& tuning, Control& control) {
  return for_each_start<PerSetIn<PathJoin, Ring>>(a, b, middles, modulus, tuning, control, [&](auto& join, i32 middle) {
    return join.through(middle, a, b, share);
  });
}

template SideJoin<Words> join_paths;
template SideJoin<Reals> join_paths;

}  // namespace halves
