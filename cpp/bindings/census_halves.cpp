#include "bindings/census_support.hpp"
#include "census/halves.hpp"

using namespace halves;
using namespace halves::census;
using namespace nb::literals;

NB_MODULE(census_halves, module) {
  module.def(
      "take",
      [](double pair_cost, size_t table_length, nb::handle asked, u32 first, u32 step, Modulus modulus, Cells cells,
         Control& control) {
        Question question = question_of(asked);
        run_released(control, [&] {
          take_by_halves(question, {first, step}, modulus, {pair_cost, table_length}, table_of(cells), control);
        });
      },
      "pair_cost"_a, "table_length"_a, "question"_a, "first"_a, "step"_a, "modulus"_a, "table"_a.noconvert(),
      "control"_a);
}
