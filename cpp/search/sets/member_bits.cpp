#include "search/sets/member_bits.hpp"

#include <numeric>

#include "core/pacer.hpp"

namespace halves::sets {
namespace {

constexpr size_t kMostCachedBytes = size_t(2) << 20;
constexpr size_t kNone = ~size_t(0);

}  // namespace

MemberBits::MemberBits(Rows members, size_t universe, Weights weights)
    : members(members), weights(weights), words(std::max<size_t>(words_for(members.size()), 1)), starts_(universe + 1) {
  PlanningPacer pacer;
  Buffer<size_t> cursor(universe, kNone);
  for (size_t member = 0; member < members.size(); ++member) {
    pacer.spend(members[member].size());
    for (i32 element : members[member])
      starts_[element + 1] += std::exchange(cursor[element], member / 64) != member / 64;
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  blocks_.resize(starts_.back());
  std::copy_n(starts_.begin(), universe, cursor.begin());
  for (size_t member = 0; member < members.size(); ++member) {
    pacer.spend(members[member].size());
    for (i32 element : members[member]) {
      size_t& at = cursor[element];
      at += blocks_[at].bits && blocks_[at].word != member / 64;
      blocks_[at] = {blocks_[at].bits | u64(1) << member % 64, member / 64};
    }
  }
  size_t affordable = std::min(kMostCachedBytes, Control::current()->spare() / 4) / (sizeof(u64) * (words + 1));
  cached_.assign(std::min(std::bit_ceil(members.size()), std::bit_floor(affordable | 1)), kNone);
  apart_.resize(cached_.size() * words);
  weighted_.resize(words);
  for (size_t member = 0; member < weights.values.size(); ++member) {
    if (weights[member] != 1) set_bit(weighted_.data(), member);
  }
}

void MemberBits::fill(u64* live) const {
  std::fill_n(live, words, ~u64(0));
  if (size_t excess = words * 64 - members.size()) live[words - 1] = excess < 64 ? ~u64(0) >> excess : 0;
}

void MemberBits::cache(size_t member, size_t slot) {
  cached_[slot] = member;
  fill(&apart_[slot * words]);
  for (i32 element : members[member]) drop_holders(&apart_[slot * words], element);
}

}  // namespace halves::sets
