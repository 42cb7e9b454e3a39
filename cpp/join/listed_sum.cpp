#include "join/listed_sum.hpp"

#include <optional>

namespace halves {

template <class Set>
void Collector<Set>::begin(const Set& required, u32 low, u32 high, size_t batch) {
  required_ = required, low_ = low, high_ = high, batch_ = batch;
  spilled_ = false, total_ = 0;
  loose_.entries.clear();
}

// Where the new element is the rarest, what remains is `base` every time, so all those are passed on as one.
template <class Set>
void Collector<Set>::add_extensions(const Set& base, Ends<Set> ends) {
  if (!spilled_ || required_.top()) {
    for (const auto& end : ends) add(base.with(end.element), end.weight);
    return;
  }
  const Set kept = up_to(base, high_), rest = kept.rest();
  const u32 top = kept.top(), low = low_, range = high_ + 1 - low_;
  Entries<Set>& waiting = split_.waiting(top < low ? 0 : top);
  make_room(waiting, ends.size() + 1);
  WeightOf<Set> commoner = 0, rarer = 0;
  for (auto [vertex, element, weight] : ends) {
    if (element < top) {
      commoner += weight, waiting.push_back({rest.with(element), weight});
    } else {
      rarer += weight;
      if (element - low < range) make_room(split_.settled(element), 1), append(split_.settled(element), kept, weight);
    }
  }
  total_ += commoner + rarer;
  if (top < low) return waiting.clear();
  // Where few elements are shared, one base after another is cut down to the same set.
  if (waiting.empty() || waiting.back().set != rest) waiting.push_back({rest, 0});
  waiting.back().weight = modulus_.from(waiting.back().weight + rarer);
}

// Drops the elements above `high_`, and the sets that lack a required one.
template <class Set>
void Collector<Set>::trim() {
  Entries<Set>& entries = loose_.entries;
  required_.for_each([&](u32 element) {
    std::erase_if(entries, [&](const Entry<Set>& entry) { return !entry.set.contains(element); });
  });
  WeightOf<Set> total = 0;
  for (Entry<Set>& entry : entries) {
    if (entry.set.top() > high_) entry.set = up_to(std::move(entry.set), high_);
    total += entry.weight;
  }
  total_ += total;
}

template <class Set>
void Collector<Set>::spill() {
  space_->control.poll();
  if (!std::exchange(spilled_, true)) split_.reset(low_, high_);
  trim();
  for (const Entry<Set>& entry : loose_.entries) {
    if (entry.set.top() < low_) continue;
    Entries<Set>& bucket = split_.waiting(entry.set.top());
    make_room(bucket, 1);
    append(bucket, entry.set.rest(), entry.weight);
  }
  loose_.entries.clear();
}

// The sum over the sets that hold all of `required`, which are rarer than the elements of its terms.
template <class Set>
SumOf<Set> ListedSum<Set>::sum(const Question& question, const Set& required) {
  if (question.terms.first > question.terms.last) return {};
  std::optional<SumOf<Set>> all_pairs;
  SumOf<Set> terms = {};
  auto whole = [&](u32 low, u32 high) {
    Pass found = pass(question, required, low, high);
    all_pairs = found.all_pairs, terms = modulus_.reduce(terms + found.terms);
  };
  auto single = [&](u32 element) {
    if (required.size() == question.length) throw std::bad_alloc();  // no set is left: the listing itself won't fit
    Question within = {question.a, question.b, {0, element - 1}, question.length};
    terms = modulus_.reduce(terms + sum(within, required.with(element)));
  };
  in_passes(std::max<u32>(question.terms.first, 1), question.terms.last, whole, [&] { release(); }, single);
  if (question.terms.first > 0) return modulus_.less({}, terms);
  if (!all_pairs) whole(1, 0);
  return modulus_.less(*all_pairs, terms);
}

template <class Set>
typename ListedSum<Set>::Pass ListedSum<Set>::pass(const Question& question, const Set& required, u32 low, u32 high,
                                                   const Term& term) {
  // Long sets are dear to split and often better joined whole, so more of them are gathered before that is decided.
  size_t batch = space_.tuning.batch << std::clamp<size_t>(question.length, 8, 20) >> 8;
  batch = std::min(batch, 1 + space_.control.spare() / (16 * (sizeof(Entry<Set>) + 4 * question.length)));

  bool same = &question.a == &question.b;
  Collector<Set>&a = left_, &b = same ? left_ : right_;
  auto on_both = [&](auto step) {
    step(a, question.a);
    if (!same) step(b, question.b);
  };
  on_both([&](Collector<Set>& side, const Listing& listing) { side.begin(required, low, high, batch), listing(side); });

  SumOf<Set> terms = {};
  if (!a.spilled_ && !b.spilled_ && low == 1 && !term) {
    on_both([&](Collector<Set>& side, const Listing&) {
      side.trim();
      side.loose_.summary = merge_equal(side.loose_.entries, space_.recent);
    });
    terms = modulus_.product(a.loose_.summary.total, b.loose_.summary.total) - kernel_(a.loose_, b.loose_, high);
  } else {
    on_both([&](Collector<Set>& side, const Listing&) { side.spill(); });
    for (u32 e = high; e >= low; e--) {
      space_.control.poll();
      bool repays = std::min(a.split_.pending(e), b.split_.pending(e)) >= space_.tuning.merged_against;
      bool merges = repays && (!same || question.length >= space_.tuning.merged_from);
      on_both([&](Collector<Set>& side, const Listing&) { side.split_.finish(e, space_.recent, merges); });
      terms += term ? term(a.split_[e], b.split_[e], e) : kernel_(a.split_[e], b.split_[e], e - 1);
      on_both([&](Collector<Set>& side, const Listing&) { side.split_.discard(e); });
    }
  }
  return {modulus_.product(modulus_.reduce(a.total_), modulus_.reduce(b.total_)), modulus_.reduce(terms)};
}

#define HALVES_DEFINE(Set)       \
  template class Collector<Set>; \
  template class ListedSum<Set>;
HALVES_FOR_EACH_SET(HALVES_DEFINE)
#undef HALVES_DEFINE

}  // namespace halves
