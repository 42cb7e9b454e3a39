#include "perfect/perfect.hpp"

#include <nanobind/stl/string.h>

#include "bindings/support.hpp"
#include "core/simd.hpp"

using namespace halves;
using namespace halves::perfect;

NB_MODULE(perfect, module) {
  module.attr("LANE_ROWS") = kLaneRows;
  module.attr("PRIME_BITS") = kPrimeBits;
  module.attr("LARGEST_ORDER") = kLargestOrder;
  module.def("pfaffian", [](Rows columns, Weights entries, u64 prime, Control& control) {
    return run_released(control, [&] { return pfaffian({columns, entries}, prime, control); });
  });
  module.def("glynn_sum", [](std::span<const i64> matrix, size_t order, u64 first, u64 end, u64 prime,
                             const std::string& kernel, Control& control) {
    return run_released(control,
                        [&] { return glynn_sum(matrix, order, first, end, prime, simd::form_named(kernel), control); });
  });
}
