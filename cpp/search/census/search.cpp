#include "search/census/search.hpp"

#include "search/census/backtracking.hpp"

namespace halves::census {

void take_by_search(const Question& question, Share share, Modulus modulus, Table table, Control& control) {
  modulus.with_word_ring([&](auto ring) {
    Backtracker search(ring, control);
    search.reset(question, table, /*shortest=*/3);
    for (size_t root = share.index; root < question.order(); root += share.count) {
      search.from(root);
      control.progress.store(double(root) / question.order(), std::memory_order_relaxed);
    }
  });
}

}  // namespace halves::census
