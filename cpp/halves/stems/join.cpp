#include "halves/halves.hpp"
#include "halves/stems/pairs.hpp"

namespace halves {
namespace {

template <class Set>
class StemJoin {
 public:
  StemJoin(JoinSpace& space, Modulus modulus, const Ranking& ranking)
      : modulus_(modulus), ranking_(ranking), half_paths_(space, Modulus(), ranking.ranks()), pairs_(space) {}

  u128 through(i32 middle, const Side& a, const Side& b, Share share) {
    const bool undirected = a.inner.neighbours.items.data() == b.inner.neighbours.items.data();
    NearArcs &of_a = arcs_[0], &of_b = arcs_[!undirected];
    of_a.take(a.inner.neighbours, middle, ranking_);
    if (!undirected) of_b.take(b.inner.neighbours, middle, ranking_);
    Stems &rows = stems_[0], &columns = stems_[&a != &b];
    rows.list(half_paths_, middle, a, of_a, of_b, ranking_.universe());
    if (&a != &b) columns.list(half_paths_, middle, b, of_b, of_a, ranking_.universe());
    return modulus_.reduce(pairs_(rows, columns, of_b, ranking_.universe(), share));
  }

 private:
  Modulus modulus_;
  const Ranking& ranking_;
  HalfPaths<Set> half_paths_;
  NearArcs arcs_[2];
  Stems stems_[2];
  StemPairs pairs_;
};

}  // namespace

std::vector<u128> join_stems(const Side& a, const Side& b, std::span<const i32> middles, Share share, Words modulus,
                             const Tuning& tuning, Control& control) {
  return for_each_start<OneForEach<StemJoin, Set16x8, Set32x8>>(
      a, b, middles, modulus, tuning, control,
      [&](auto& join, i32 middle) { return join.through(middle, a, b, share); });
}

}  // namespace halves
