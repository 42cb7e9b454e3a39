#include "bindings/support.hpp"
#include "structure/families.hpp"
#include "structure/graphs.hpp"

using namespace halves;
using namespace halves::structure;

NB_MODULE(structure, module) {
  module.def("distances", planning(distances));
  module.def("least_connected", planning(least_connected));
  module.def("heaviest_chains", planning(heaviest_chains));
  module.def("first_equal_rows", planning(first_equal_rows));
  module.def("component_labels", planning(component_labels));
  module.def("steps_by_degree", planning(steps_by_degree));
  module.def("strong_components", [](Rows arcs) {
    StrongComponents found = run_planning([&] { return strong_components(arcs); });
    return nb::make_tuple(to_numpy(std::move(found.labels)), found.most_vertices);
  });
  module.def("block_forest", [](Rows edges, i32 root) {
    Forest forest = run_planning([&] { return block_forest(edges, root); });
    return nb::make_tuple(to_numpy(std::move(forest.roots)), to_numpy(std::move(forest.depths)),
                          to_numpy(std::move(forest.homes)), to_numpy(std::move(forest.tops)));
  });
}
