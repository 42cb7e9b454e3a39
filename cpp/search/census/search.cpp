#include "search/census/search.hpp"

#include "search/census/walk.hpp"

namespace halves::census {

void take_by_search(const Question& question, Share share, Modulus modulus, Table table, Control& control) {
  modulus.with_word_ring([&](auto ring) {
    Walk walk(ring, control);
    walk.reset(question, table, /*shortest=*/3);
    for (size_t root = share.index; root < question.order(); root += share.count) {
      walk.from(root);
      control.progress.store(double(root) / question.order(), std::memory_order_relaxed);
    }
  });
}

}  // namespace halves::census
