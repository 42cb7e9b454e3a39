// The Disjoint Sum at a middle that a group fixes: the product of the totals, less one term for each orbit of elements.
#include "halves/half_paths.hpp"
#include "halves/halves.hpp"
#include "halves/symmetric/term.hpp"

namespace halves {
namespace {

template <class Set>
class SymmetricJoin {
 public:
  SymmetricJoin(JoinSpace& space, Words modulus, const Ranking& ranking)
      : space_(space), modulus_(modulus), plain_(ranking), sum_(space, modulus) {}

  // Times the order of the stabiliser.
  u128 through(i32 middle, const Side& a, const Side& b, Share share, OrbitRanking& ranking) {
    ranking.rank(middle, plain_, a.symmetry);
    if (!half_paths_) half_paths_.emplace(space_, modulus_, ranking.ranks());
    Side whole_a = a;
    whole_a.symmetry = {};
    auto listing = [&](const Side& side) -> typename ListedSum<Set>::Listing {
      return [&](Collector<Set>& out) { half_paths_->collect(middle, side, out); };
    };
    const auto left = listing(a), right = listing(b), whole_left = listing(whole_a);
    const size_t length = std::max(a.steps, b.steps);
    const Terms terms = plain_.terms(share);

    u128 sum = 0, all_pairs = 0;
    auto by_orbits = [&](u32 low, u32 high) {
      std::optional<OrbitTerm<Set>> term;
      auto take = [&](const Family<Set>& of_a, const Family<Set>& of_b, u32 element) -> u128 {
        if (!term) term.emplace(space_, modulus_, ranking, ranking.orbits_before(element + 1) - 1, &a == &b);
        term->add(of_a, of_b, element);
        if (element > term->first()) return 0;
        const u128 joined = term->join(sum_.kernel());
        return term.reset(), joined;
      };
      const auto pass = sum_.pass({left, &a == &b ? left : right, terms, length}, {}, ranking.first_of(low - 1),
                                  ranking.first_of(high) - 1, take);
      sum = modulus_.less(sum, pass.terms), all_pairs = pass.all_pairs;
    };
    // The terms of an orbit's elements add up to the orbit's, and can be had in any memory.
    auto by_elements = [&](u32 orbit) {
      const Terms own = {ranking.first_of(orbit - 1), ranking.first_of(orbit) - 1};
      sum = modulus_.reduce(sum + ranking.group_order() * sum_({whole_left, right, own, length}));
    };
    in_passes(
        ranking.orbits_before(terms.first) + 1, ranking.orbits_before(terms.last + 1), by_orbits,
        [&] { sum_.release(); }, by_elements);
    if (terms.first > 0) return sum;
    if (!all_pairs) by_orbits(1, 0);
    return modulus_.reduce(sum + ranking.group_order() * all_pairs);
  }

 private:
  JoinSpace& space_;
  Words modulus_;
  const Ranking& plain_;
  std::optional<HalfPaths<Set>> half_paths_;
  ListedSum<Set> sum_;
};

}  // namespace

std::vector<u128> join_symmetric_paths(const Side& a, const Side& b, std::span<const i32> middles, Share share,
                                       Words modulus, const Tuning& tuning, Control& control) {
  const size_t order = a.symmetry.fixers.size(), group_order = a.symmetry.images.size() / order + 1;
  if (group_order > 64) throw std::invalid_argument("the group is too large");
  OrbitRanking ranking(order);
  return for_each_start<PerSet<SymmetricJoin>>(a, b, middles, modulus, tuning, control, [&](auto& join, i32 middle) {
    const u128 sum = join.through(middle, a, b, share, ranking);
    return modulus.reduce(sum * (group_order / ranking.group_order()));
  });
}

}  // namespace halves
