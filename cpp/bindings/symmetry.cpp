#include "symmetry/symmetry.hpp"

#include <nanobind/stl/pair.h>

#include "bindings/support.hpp"

using namespace halves;
using namespace halves::symmetry;

namespace {

using Sides = std::vector<std::pair<Rows, std::span<const i32>>>;

Coloured coloured(const Sides& sides, std::span<const i64> colours) {
  Coloured graph{{}, colours};
  for (const auto& [rows, arc_colours] : sides) graph.sides.push_back({rows, arc_colours});
  return graph;
}

}  // namespace

NB_MODULE(symmetry, module) {
  module.def("least_twins", [](const Sides& sides, std::span<const i64> colours) {
    return to_numpy(run_planning([&] { return least_twins(coloured(sides, colours)); }));
  });
  module.def("generators", [](const Sides& sides, std::span<const i64> colours, double most_work, size_t most) {
    return to_numpy(run_planning([&] { return find_generators(coloured(sides, colours), most_work, most); }));
  });
  module.def("least_in_orbits", planning(least_in_orbits));
}
