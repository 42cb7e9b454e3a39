#include "halves/half_paths.hpp"
#include "halves/halves.hpp"

namespace halves {
namespace {

template <class Set>
class PathJoin {
 public:
  PathJoin(JoinSpace& space, Modulus modulus, const Ranking& ranking)
      : modulus_(modulus), ranking_(ranking), half_paths_(space, modulus, ranking.ranks()), sum_(space, modulus) {}

  u128 through(i32 middle, const Side& a, const Side& b, Share share) {
    typename ListedSum<Set>::Listing left = listing(middle, a), right = listing(middle, b);
    return sum_({left, &a == &b ? left : right, ranking_.terms(share), std::max(a.steps, b.steps)});
  }

 private:
  auto listing(i32 middle, const Side& side) {
    return [this, middle, &side](Collector<Set>& out) {
      if (!side.steps) return out.add({}, side.closing[middle]);
      half_paths_.list(middle, side, [&](const Set& set, Ends ends) {
        if (side.closing.all_one()) return out.add_extensions(set, ends);
        closed_.assign(ends.begin(), ends.end());
        for (End& end : closed_) end.weight = modulus_.mul(end.weight, side.closing[end.vertex]);
        out.add_extensions(set, closed_);
      });
    };
  }

  Modulus modulus_;
  const Ranking& ranking_;
  HalfPaths<Set> half_paths_;
  ListedSum<Set> sum_;
  Buffer<End> closed_;
};

}  // namespace

std::vector<u128> join_paths(const Side& a, const Side& b, std::span<const i32> middles, Share share, Modulus modulus,
                             const Tuning& tuning, Control& control) {
  return for_each_start<PerSet<PathJoin>>(a, b, middles, modulus, tuning, control,
                                          [&](auto& join, i32 middle) { return join.through(middle, a, b, share); });
}

}  // namespace halves
