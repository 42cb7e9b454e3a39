#include "halves/all_middles.hpp"

#include "halves/half_table.hpp"

namespace halves {
namespace {

// Makes the families A|e of one table. It first sorts the halves by what is left of their sets, so that each vector is
// added up in one go: adding to them in any order would miss the cache every time.
template <class Set>
class Restrictions {
 public:
  Restrictions(const HalfTable<Set>& table, VectorJoin<Set>& sum, JoinSpace& space)
      : table_(table), sum_(sum), space_(space) {}

  typename VectorJoin<Set>::Members& to(u32 element) {
    members_.clear(), halves_.clear(), ends_of_members_.clear();
    if (element) {
      gather(element), weigh_members();
    } else {
      members_.push_back({{}, total_weight()});
    }
    return members_;
  }

 private:
  struct Half {
    Set stem;
    Link end;
    u32 member;
  };

  void gather(u32 element) {
    RecentSets::View slots = space_.recent.sized_for(table_.halves_per_vertex());
    table_.for_each_with(element, space_.control, [&](const Set& stem, std::span<const Link> ends) {
      const Set kept = up_to(stem, element - 1);
      for (Link end : ends) {
        const Set longer = kept.with(end.to + 1), set = end.to + 1 < element ? longer : kept;
        u32& slot = slots[set.hash()];
        if (slot >= members_.size() || members_[slot].set != set) {
          slot = members_.size(), members_.push_back({set, nullptr, 0, /*owned=*/true}), ends_of_members_.push_back(0);
        }
        halves_.push_back({stem, end, slot}), ends_of_members_[slot]++;
      }
    });
  }

  void weigh_members() {
    std::exclusive_scan(ends_of_members_.begin(), ends_of_members_.end(), ends_of_members_.begin(), size_t(0));
    stems_.resize(halves_.size()), ends_.resize(halves_.size());
    for (const Half& half : halves_) {
      size_t place = ends_of_members_[half.member]++;
      stems_[place] = half.stem, ends_[place] = half.end;
    }
    for (size_t member = 0, first = 0; member < members_.size(); first = ends_of_members_[member++]) {
      space_.control.poll();
      Block* weight = members_[member].weight = sum_.stack.push();
      std::span<const Link> ends(ends_.data() + first, ends_.data() + ends_of_members_[member]);
      sum_.arithmetic.combine(weight, table_.matrix(), ends, table_.blocks());
      for (size_t i = 0; i < ends.size(); i++) take_back(weight, stems_[first + i], ends[i]);
    }
  }

  Block* total_weight() {
    Block *total = sum_.stack.push(), *part = sum_.stack.push();
    std::fill_n(total, table_.blocks(), Block{});
    table_.for_each_with(0, space_.control, [&](const Set& stem, std::span<const Link> ends) {
      sum_.arithmetic.combine(part, table_.matrix(), ends, table_.blocks());
      stem.for_each([&](u32 element) { lanes_of(part)[element - 1] = 0; });
      sum_.arithmetic.add(total, total, part, table_.blocks());
    });
    return total;
  }

  // A middle vertex can't be on the stem.
  void take_back(Block* weight, const Set& stem, Link end) const {
    const i32* row = lanes_of(table_.matrix() + end.to * table_.blocks());
    stem.for_each([&](u32 element) { lanes_of(weight)[element - 1] -= end.weight * row[element - 1]; });
  }

  const HalfTable<Set>& table_;
  VectorJoin<Set>& sum_;
  JoinSpace& space_;
  typename VectorJoin<Set>::Members members_;
  Buffer<Half> halves_;
  Buffer<size_t> ends_of_members_;  // first how many halves each has, then where they end
  Buffer<Set> stems_;
  Buffer<Link> ends_;
};

template <class Set>
class Tables : public AllMiddles {
 public:
  Tables(const Side& a, const Side& b, JoinSpace& space) {
    tables_.emplace_back(a, space);
    if (&a != &b) tables_.emplace_back(b, space);
  }

  u64 terms(u32 low, u32 high, const Tuning& tuning, Control& control) const override {
    for (const HalfTable<Set>& table : tables_) control.charge(table.bytes());
    JoinSpace space(tuning, control);
    VectorJoin<Set> sum{space, tables_[0].blocks()};
    Restrictions<Set> left(tables_.front(), sum, space), right(tables_.back(), sum, space);
    u64 total = 0;
    for (u32 element = low; element < high; element++) {
      sum.stack.pop_to({});
      auto& a = left.to(element);
      u64 term = disjoint_sum(sum, a, tables_.size() == 1 ? a : right.to(element), element);
      total += element ? -term : term;
      control.progress = double(element + 1 - low) / (high - low);
    }
    for (const HalfTable<Set>& table : tables_) control.refund(table.bytes());
    return total;
  }

 private:
  std::vector<HalfTable<Set>> tables_;
};

}  // namespace

std::unique_ptr<AllMiddles> AllMiddles::tabulate(const Side& a, const Side& b, const Tuning& tuning, Control& control) {
  JoinSpace space(tuning, control);
  if (a.inner.neighbours.size() <= Set8x8::kLargest) return std::make_unique<Tables<Set8x8>>(a, b, space);
  if (std::max(a.steps, b.steps) <= Set16x4::kCapacity) return std::make_unique<Tables<Set16x4>>(a, b, space);
  return std::make_unique<Tables<Set16x8>>(a, b, space);
}

}  // namespace halves
