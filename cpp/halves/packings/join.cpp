#include <optional>

#include "halves/halves.hpp"
#include "halves/packings/dense_level.hpp"
#include "halves/packings/sweep.hpp"

namespace halves {
namespace {

// The early members of a packing, as seen from the element `top` where the late ones begin: they must not hold it,
// and only their elements below it matter.
template <class Set>
class EarlyHalves {
 public:
  EarlyHalves(const MembersByTop& members, JoinSpace& space, Modulus modulus, PackingSlice slice)
      : members_(members),
        space_(space),
        modulus_(modulus),
        size_(slice.early),
        reached_(members.universe()),
        kept_(modulus) {
    if (size_) kept_sweep_.emplace(started(slice.low + 1));
  }

  // Tops must come in falling order. One sweep serves them all, for as long as its results fit in memory.
  void move_to(u32 top) {
    top_ = top;
    if (!kept_sweep_) return;
    const TakeBatch<Set> keep = [&](Batch<Set> batch) {
      if (reached_ > top + 1) {
        for (Entry<Set>& entry : batch) entry.set = up_to(std::move(entry.set), top);
      }
      kept_.add(batch);
    };
    size_t spare_before = space_.control.spare() + kept_bytes_;
    try {
      for (; reached_ > top; reached_--) kept_sweep_->step(reached_, keep);
      kept_.forget_above(top, space_.control);
      kept_bytes_ = spare_before - std::min(spare_before, space_.control.spare());
      if (kept_bytes_ < space_.control.memory / 2) return;
    } catch (const std::bad_alloc&) {
    }
    kept_sweep_.reset(), kept_ = SparseLevel<Set>(modulus_);
  }

  bool known_empty() const { return kept_sweep_ && !kept_.size(); }

  void list(Collector<Set>& out) {
    auto add = [&](Batch<Set> batch) {
      for (const auto& [set, weight] : batch) {
        if (weight && !set.contains(top_)) out.add(set, weight);
      }
    };
    if (!size_) return out.add({}, 1);
    kept_sweep_ ? add(kept_.entries()) : started(top_).finish(members_.universe(), add);
  }

 private:
  PackingSweep<Set> started(u32 floor) const {
    PackingSweep<Set> sweep(members_, space_, modulus_, {size_, floor, /*forgets=*/true});
    sweep.seed(0, {}, 1);
    return sweep;
  }

  const MembersByTop& members_;
  JoinSpace& space_;
  Modulus modulus_;
  u32 size_, reached_, top_ = 0;
  std::optional<PackingSweep<Set>> kept_sweep_;
  SparseLevel<Set> kept_;
  size_t kept_bytes_ = 0;
};

// Passes on the sets that `list(add)` adds, of which none has an element above `universe`. If they turn out to fill
// much of their space, they are listed again and merged by rank. Otherwise the join merges them as it splits them.
template <class Set, class List, class Take>
void pass_on_merged(List list, u32 universe, size_t length, JoinSpace& space, Modulus modulus, Take take) {
  constexpr size_t kMostPasses = 16;
  const size_t held_room = 2 * level_room<Set>(space, 1), dense_room = 4 * held_room;
  const double cells = DenseLevel<Set>::cells(universe, length);
  const bool may_be_dense = cells <= double(kMostPasses * dense_room);
  const size_t room = may_be_dense ? std::min<size_t>(held_room, cells * space.tuning.dense_from) : 0;
  struct Dense {};
  try {
    Entries<Set> held;
    auto pass_on = [&](Batch<Set> batch) {
      for (auto& [set, weight] : batch) take(std::move(set), weight);
    };
    list([&](Batch<Set> batch) {
      if (!may_be_dense) return pass_on(batch);
      if (held.size() + batch.size() > room) throw Dense{};
      held.insert(held.end(), batch.begin(), batch.end());
    });
    pass_on(held);
  } catch (Dense) {
    DenseLevel<Set>(universe, length, modulus).pass_on(list, dense_room, space.control, take);
  }
}

// The late members of a packing, the first of which has the highest element `top`.
template <class Set>
void list_late_halves(Collector<Set>& out, const MembersByTop& members, PackingSlice slice, u32 top, size_t length,
                      JoinSpace& space, Modulus modulus) {
  auto for_first_members = [&](auto visit) {
    for (u32 member = members.first(top); member < members.end(top); member++) {
      if (slice.share.has(member)) visit(with_all(Set{}, members.below_top(member)), members.weights[member]);
    }
  };
  auto take = [&](Set set, u64 weight) { out.add(std::move(set), weight); };
  if (slice.late == 1) return for_first_members(take);

  auto list = [&](const TakeBatch<Set>& add) {
    PackingSweep<Set> sweep(members, space, modulus, {slice.late, 0, /*forgets=*/false});
    for_first_members([&](Set set, u64 weight) { sweep.seed(1, std::move(set), weight); });
    sweep.finish(top - 1, add);
  };
  pass_on_merged<Set>(list, top - 1, std::min<size_t>(length, top - 1), space, modulus, take);
}

template <class Set>
u128 join(ListedSum<Set>& sum, const MembersByTop& members, PackingSlice slice, size_t length, JoinSpace& space,
          Modulus modulus) {
  EarlyHalves<Set> early(members, space, modulus, slice);
  const size_t longest = members.sets.longest();
  u128 total = 0;
  for (u32 top = std::min(slice.high, members.universe()); top > slice.low; top--) {
    if (members.first(top) == members.end(top)) continue;
    early.move_to(top);
    if (early.known_empty()) continue;
    auto list_late = [&](Collector<Set>& out) {
      list_late_halves(out, members, slice, top, slice.late * longest - 1, space, modulus);
    };
    auto list_early = [&](Collector<Set>& out) { early.list(out); };
    total = modulus.reduce(total + sum({list_early, list_late, {0, top - 1}, length}));
    space.control.progress = double(slice.high - top + 1) / (slice.high - slice.low);
  }
  return total;
}

}  // namespace

u128 join_packings(Rows sets, Weights weights, PackingSlice slice, Modulus modulus, const Tuning& tuning,
                   Control& control) {
  MembersByTop members(sets, weights);
  size_t longest = sets.longest();
  size_t length = std::min<size_t>(std::max(slice.early * (longest - 1), slice.late * longest - 1), members.universe());
  JoinSpace space(tuning, control);
  return PerSet<ListedSum>(space, modulus).visit(members.universe(), length, [&](auto& sum) {
    return join(sum, members, slice, length, space, modulus);
  });
}

}  // namespace halves
