// The tree in which each node branches on the element that the fewest live members hold.
#pragma once

#include "search/sets/member_bits.hpp"
#include "search/sets/search.hpp"

namespace halves::sets {

// Holds the path from the root to one node. A node is its live members, and a key that determines them: the open
// elements, and the number of members still wanted. The live members are those that lie within the open elements.
class Branching {
 public:
  static constexpr u32 kSkip = ~u32(0);  // the choice to leave the element out

  enum class Kind {
    kDead,      // nothing completes it
    kComplete,  // a cover
    kLast,      // any one live member completes it
    kInner,
  };

  Branching(const Tightest& task, Weights weights);

  MemberBits bits;
  const size_t key_words;
  Buffer<u32> choices;  // a stack, onto which `examine` pushes those of an inner node
  size_t work = 0;

  u64* live(size_t depth) { return &path_[depth * stride_]; }
  u64* key(size_t depth) { return live(depth) + bits.words; }

  void restart();

  Kind examine(size_t depth) {
    const u64* set = live(depth);
    u64* open = key(depth);
    size_t wanted = open[key_words - 1];
    if (wanted == 1) return Kind::kLast;
    members_ = count_bits(set, bits.words);
    work += kNodeWork + 2 * stride_;
    if (members_ < wanted) return Kind::kDead;
    Scan found = scan(set, open);
    if (!found.open && !wanted) return Kind::kComplete;
    if (!found.degree || found.open < wanted * smallest_) return Kind::kDead;
    pivots_[depth] = found.element;
    if (wanted && found.open > wanted * smallest_) choices.push_back(kSkip);
    for (auto [holders, word] : bits.holders(found.element)) {
      for (u64 rest = holders & set[word]; rest; rest &= rest - 1)
        choices.push_back(word * 64 + std::countr_zero(rest));
    }
    forced_ = found.degree == 1 && !wanted;
    return Kind::kInner;
  }

  // For the node just examined: about how many more packings leave its element out than hold it by one given member.
  double odds_of_skipping(size_t depth) {
    const double wanted = key(depth)[key_words - 1], open = count_bits(key(depth), key_words - 1);
    return wanted > 1 && open ? std::max(members_ / wanted * (1 - wanted * smallest_ / open), 1.0) : 1;
  }

  // Whether the inner node just examined should go through the memo. If so, its key is made canonical.
  bool worth_remembering(size_t depth) {
    if (forced_ || members_ < task_.least_memo_members) return false;
    u64* open = key(depth);
    for (size_t element = required_; element < task_.universe; ++element) {
      if (has_bit(open, element) && !bits.degree(live(depth), element)) clear_bit(open, element);
    }
    return true;
  }

  // Makes the node at depth + 1.
  void choose(size_t depth, u32 choice) {
    if (pivots_.size() == depth + 1) deepen();
    const u64* parent = live(depth);
    u64 *child = live(depth + 1), *open = key(depth + 1);
    if (choice == kSkip) {
      std::copy_n(parent, stride_, child);
      bits.drop_holders(child, pivots_[depth]);
      return;
    }
    const u64* apart = bits.apart_from(choice);
    for (size_t word = 0, words = bits.words; word < words; ++word) child[word] = parent[word] & apart[word];
    for (size_t word = 0, words = key_words; word < words; ++word) open[word] = parent[bits.words + word];
    for (i32 element : bits.members[choice]) clear_bit(open, element);
    open[key_words - 1] -= task_.size != 0;
  }

 private:
  static constexpr size_t kNodeWork = 40, kElementWork = 4;

  struct Scan {
    size_t open = 0, element = 0, degree = ~size_t(0);
  };

  // Degrees come from the elements' bit sets or, when few members are live, from those members' elements.
  Scan scan(const u64* set, u64* open) {
    if (members_ * member_cost_ >= count_bits(open, words_for(required_)) * element_cost_) {
      return scan(open, [&](size_t element) {
        work += bits.holders(element).size();
        return bits.degree(set, element);
      });
    }
    for_each_bit(set, bits.words, [&](size_t member) {
      for (i32 element : bits.members[member]) ++degrees_[element];
    });
    work += members_ * member_cost_;
    Scan found = scan(open, [&](size_t element) { return degrees_[element]; });
    std::ranges::fill(degrees_, 0);
    return found;
  }

  // A packing closes the elements that no live member holds. A cover stops at the first dead or forced one.
  template <class Degree>
  Scan scan(u64* open, Degree degree_of) {
    Scan found;
    for (size_t word = 0; word * 64 < required_; ++word) {
      for (u64 rest = open[word]; rest; rest &= rest - 1) {
        size_t element = word * 64 + std::countr_zero(rest);
        if (element >= required_) break;
        size_t degree = degree_of(element);
        work += kElementWork;
        if (task_.size && !degree) {
          clear_bit(open, element);
          continue;
        }
        ++found.open;
        found.element = degree < found.degree ? element : found.element;
        found.degree = std::min(degree, found.degree);
        if (!task_.size && degree <= 1) return found;
      }
    }
    return found;
  }

  [[gnu::noinline]] void deepen();

  const Tightest& task_;
  const size_t stride_, required_;  // elements below `required_` are branched on
  size_t smallest_ = ~size_t(0), member_cost_, element_cost_, members_ = 0;
  bool forced_ = false;
  Buffer<u64> path_;
  Buffer<u32> pivots_, degrees_;
};

}  // namespace halves::sets
