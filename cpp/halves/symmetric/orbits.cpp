#include "halves/symmetric/orbits.hpp"

#include "core/bits.hpp"

namespace halves {

void OrbitRanking::rank(i32 start, const Ranking& plain, const Symmetry& symmetry) {
  for (i32 vertex : vertices_) rank_[vertex] = 0;
  vertices_.clear(), firsts_.assign(1, 1), images_.clear(), group_.assign(1, nullptr);
  for_each_bit(&symmetry.fixers[start], 1, [&](size_t row) { group_.push_back(&symmetry.images[row * rank_.size()]); });
  auto image = [](const i32* automorphism, i32 vertex) { return automorphism ? automorphism[vertex] : vertex; };
  auto append = [&](i32 vertex) {
    if (!rank_[vertex]) vertices_.push_back(vertex), rank_[vertex] = vertices_.size();
  };

  // The plain ranking may keep a vertex that it could have left out. Its reason for leaving one out holds for the
  // orbit.
  for (u32 rank = 1; rank <= plain.shared(); rank++) {
    const i32 vertex = plain.vertex(rank);
    auto is_shared = [&](const i32* each) { return plain.ranks()[image(each, vertex)] - 1 < plain.shared(); };
    if (rank_[vertex] || !std::ranges::all_of(group_, is_shared)) continue;
    for (const i32* each : group_) append(image(each, vertex));
    firsts_.push_back(vertices_.size() + 1);
  }
  images_.reserve(group_.size() * firsts_.back());
  for (const i32* each : group_) {
    images_.push_back(0);
    for (i32 vertex : vertices_) images_.push_back(rank_[image(each, vertex)]);
  }
  for (u32 rank = 1; rank <= plain.universe(); rank++) append(plain.vertex(rank));
}

}  // namespace halves
