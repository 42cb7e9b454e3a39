#include "halves/half_paths.hpp"
#include "halves/halves.hpp"

namespace halves {
namespace {

template <class Set>
class PathJoin {
 public:
  PathJoin(JoinSpace& space, Set::Ring modulus, const Ranking& ranking)
      : modulus_(modulus), ranking_(ranking), half_paths_(space, modulus, ranking.ranks()), sum_(space, modulus) {}

  SumOf<Set> through(i32 middle, const Side& a, const Side& b, Share share) {
    typename ListedSum<Set>::Listing left = listing(middle, a), right = listing(middle, b);
    return sum_({left, &a == &b ? left : right, ranking_.terms(share), std::max(a.steps, b.steps)});
  }

 private:
  auto listing(i32 middle, const Side& side) {
    return [this, middle, &side](Collector<Set>& out) {
      if (!side.steps) return out.add({}, modulus_.at(side.closing, middle));
      half_paths_.list(middle, side, [&](const Set& set, Ends<Set> ends) {
        if (side.closing.all_one()) return out.add_extensions(set, ends);
        closed_.assign(ends.begin(), ends.end());
        for (auto& end : closed_) end.weight = modulus_.mul(end.weight, modulus_.at(side.closing, end.vertex));
        out.add_extensions(set, closed_);
      });
    };
  }

  Set::Ring modulus_;
  const Ranking& ranking_;
  HalfPaths<Set> half_paths_;
  ListedSum<Set> sum_;
  Buffer<End<WeightOf<Set>>> closed_;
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
