#include "bindings/support.hpp"
#include "polyspace/sums.hpp"

using namespace halves;
using namespace halves::polyspace;

NB_MODULE(polyspace, module) {
  module.attr("LARGEST_HALF") = kLargestHalf;
  module.def("paths", [](Rows incoming, Weights incoming_weights, i32 before, i32 source, Rows outgoing,
                         Weights outgoing_weights, i32 after, i32 target, bool alike, std::span<const i32> middles,
                         u32 part, u32 parts, Modulus modulus, Control& control) {
    Half first{{incoming, incoming_weights}, outgoing, before, source};
    Half second{{outgoing, outgoing_weights}, incoming, after, target};
    return run_released(control,
                        [&] { return join_paths(first, second, alike, middles, {part, parts}, modulus, control); });
  });
  module.def("packings", [](Rows holders, Weights weights, size_t members, i32 member_size, i32 count, u32 part,
                            u32 parts, Modulus modulus, Control& control) {
    return run_released(control, [&] {
      return join_packings(holders, weights, members, member_size, count, {part, parts}, modulus, control);
    });
  });
}
