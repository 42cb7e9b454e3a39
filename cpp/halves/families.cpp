#include "halves/halves.hpp"

namespace halves {
namespace {

template <class Set>
u128 join(ListedSum<Set>& sum, Rows left, Weights left_weights, Rows right, Weights right_weights, Terms terms,
          size_t length) {
  auto listing = [](Rows sets, Weights weights) {
    return [=](Collector<Set>& out) {
      for (size_t i = 0; i < sets.size(); i++) out.add(with_all(Set{}, sets[i]), weights[i]);
    };
  };
  return sum({listing(left, left_weights), listing(right, right_weights), terms, length});
}

}  // namespace

u128 join_families(Rows left, Weights left_weights, Rows right, Weights right_weights, Terms terms, Modulus modulus,
                   const Tuning& tuning, Control& control) {
  u32 universe = 0;
  for (Rows sets : {left, right}) {
    for (i32 item : sets.items) universe = std::max<u32>(universe, item + 1);
  }
  size_t length = std::max(left.longest(), right.longest());
  JoinSpace space(tuning, control);
  return PerSet<ListedSum>(space, modulus).visit(universe, length, [&](auto& sum) {
    return join(sum, left, left_weights, right, right_weights, terms, length);
  });
}

}  // namespace halves
