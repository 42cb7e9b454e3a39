#include "halves/halves.hpp"

#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>

#include "bindings/support.hpp"
#include "core/simd.hpp"
#include "halves/all_middles.hpp"

using namespace halves;

namespace {

// These read the tuples of halves.methods.halves.native.
Arcs arcs_of(nb::handle arcs) { return {nb::cast<Rows>(arcs[0]), nb::cast<Weights>(arcs[1])}; }

Symmetry symmetry_of(nb::handle symmetry) {
  using Masks = std::span<const u64>;
  return {nb::cast<std::span<const i32>>(symmetry[0]), nb::cast<Masks>(symmetry[1]), nb::cast<Masks>(symmetry[2])};
}

Side side_of(nb::handle side) {
  return {arcs_of(side.attr("first")),
          arcs_of(side.attr("inner")),
          arcs_of(side.attr("last")),
          nb::cast<u32>(side.attr("steps")),
          nb::cast<bool>(side.attr("only_above")),
          nb::cast<std::span<const i32>>(side.attr("distance")),
          nb::cast<Weights>(side.attr("closing")),
          symmetry_of(side.attr("symmetry"))};
}

template <SideJoin<Words> join>
std::vector<u128> join_sides(nb::handle left, nb::handle right, std::span<const i32> starts, Share share,
                             Modulus modulus, const Tuning& tuning, Control& control) {
  Side a = side_of(left), b = side_of(right);
  return run_released(control,
                      [&] { return join(a, left.is(right) ? a : b, starts, share, modulus, tuning, control); });
}

// For each sum, two doubles that add up to its value, and the size of its terms.
std::vector<double> flattened(const std::vector<RealSum>& sums) {
  std::vector<double> flat;
  for (auto [value, size] : sums) flat.insert(flat.end(), {value.high, value.low, size});
  return flat;
}

template <SideJoin<Reals> join>
std::vector<double> join_real_sides(nb::handle left, nb::handle right, std::span<const i32> starts, Share share,
                                    const Tuning& tuning, Control& control) {
  Side a = side_of(left), b = side_of(right);
  return flattened(
      run_released(control, [&] { return join(a, left.is(right) ? a : b, starts, share, {}, tuning, control); }));
}

}  // namespace

NB_MODULE(halves, module) {
  module.def("vector_forms", simd::forms);

  nb::class_<Tuning>(module, "Tuning")
      .def(nb::init())
      .def_prop_rw(
          "vector_form", [](const Tuning& tuning) { return simd::forms()[tuning.vector_form]; },
          [](Tuning& tuning, const std::string& name) { tuning.vector_form = simd::form_named(name); })
      .def_rw("split_cost", &Tuning::split_cost)
      .def_rw("table_cost", &Tuning::table_cost)
      .def_rw("real_pair_cost", &Tuning::real_pair_cost)
      .def_rw("few_columns", &Tuning::few_columns)
      .def_rw("few_pairs", &Tuning::few_pairs)
      .def_rw("batch", &Tuning::batch)
      .def_rw("crowded_bucket", &Tuning::crowded_bucket)
      .def_rw("merged_from", &Tuning::merged_from)
      .def_rw("merged_against", &Tuning::merged_against)
      .def_rw("dense_from", &Tuning::dense_from)
      .def_rw("level_share", &Tuning::level_share);

  nb::class_<Share>(module, "Share").def(nb::init<u32, u32>());

  nb::class_<AllMiddles>(module, "AllMiddles")
      .def_static("tabulate",
                  [](nb::handle left, nb::handle right, const Tuning& tuning, Control& control) {
                    Side a = side_of(left), b = side_of(right);
                    return run_released(
                        control, [&] { return AllMiddles::tabulate(a, left.is(right) ? a : b, tuning, control); });
                  })
      .def("terms", [](const AllMiddles& tables, u32 low, u32 high, const Tuning& tuning, Control& control) {
        return run_released(control, [&] { return tables.terms(low, high, tuning, control); });
      });

  module.def("join_paths", join_sides<join_paths<Words>>);
  module.def("join_symmetric_paths", join_sides<join_symmetric_paths>);
  module.def("join_stems", join_sides<join_stems>);
  module.def("join_cycles", join_sides<join_cycles<Words>>);
  module.def("join_real_paths", join_real_sides<join_paths<Reals>>);
  module.def("join_real_cycles", join_real_sides<join_cycles<Reals>>);
  module.def("join_packings", [](Rows members, Weights weights, u32 early, u32 late, u32 low, u32 high, Share share,
                                 Modulus modulus, const Tuning& tuning, Control& control) {
    return run_released(control, [&] {
      return join_packings(members, weights, {early, late, low, high, share}, modulus, tuning, control);
    });
  });
  module.def("join_ranked_packings", [](Rows members, Weights weights, u32 early, u32 late, u32 low, u32 high,
                                        Modulus modulus, Control& control) {
    return run_released(control, [&] {
      return join_ranked_packings(members, weights, {early, late, low, high, {}}, Words(modulus), control);
    });
  });
  module.def("join_real_packings",
             [](Rows members, Weights weights, u32 early, u32 late, u32 low, u32 high, Control& control) {
               return flattened({run_released(control, [&] {
                 return join_ranked_packings(members, weights, {early, late, low, high, {}}, Reals(), control);
               })});
             });
  module.def("join_families", [](Rows left, Weights left_weights, Rows right, Weights right_weights, u32 first,
                                 u32 last, Modulus modulus, const Tuning& tuning, Control& control) {
    return run_released(control, [&] {
      return join_families(left, left_weights, right, right_weights, {first, last}, modulus, tuning, control);
    });
  });
}
