#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include <functional>

#include "bindings/levels.hpp"
#include "halves/constrained.hpp"
#include "search/listing/relaxation.hpp"

using namespace halves;
using namespace halves::search;

namespace {

using Indices = std::span<const i32>;
using Logs = std::span<const double>;
using Words = std::span<const u64>;

Limits limits_of(nb::handle tree) {
  return {field<i32>(tree, "low"), field<i32>(tree, "high"), field<Words>(tree, "cost_words")};
}

Routes routes_of(nb::handle tree) {
  auto rows = [&](const char* name) { return field<Rows>(tree, name); };
  auto indices = [&](const char* name) { return field<Indices>(tree, name); };
  return {rows("outgoing"),
          rows("incoming"),
          indices("ends"),
          rows("chords"),
          indices("starts"),
          indices("targets"),
          indices("required"),
          indices("edge_marks"),
          field<bool>(tree, "closed"),
          field<bool>(tree, "once"),
          Per(field<int>(tree, "per"))};
}

// Calls `use` with the form and the limits of a RouteTree or a SelectionTree of halves.methods.search.trees.
auto with_form(nb::handle tree, auto use) {
  if (!nb::hasattr(tree, "members")) return use(routes_of(tree), limits_of(tree));
  return use(Selections{field<Rows>(tree, "members"), field<Indices>(tree, "colours"), field<Indices>(tree, "least"),
                        field<Indices>(tree, "most")},
             limits_of(tree));
}

// What it returns needs no GIL.
auto maker_of(nb::handle tree) {
  return with_form(tree, [](auto form, Limits limits) { return std::function([=] { return tree_of(form, limits); }); });
}

// With no control, the loop is a step of planning.
auto on_tree(nb::handle tree, Control* control, auto loop) {
  auto walk = [&, make = maker_of(tree)] { return loop(*make()); };
  return control ? run_released(*control, walk) : run_planning(walk);
}

}  // namespace

NB_MODULE(listing, module) {
  nb::class_<Findings>(module, "Findings")
      .def_ro("log_positive", &Findings::log_positive)
      .def_ro("log_negative", &Findings::log_negative)
      .def_ro("log_levels", &Findings::log_levels)
      .def_ro("steps", &Findings::steps)
      .def_ro("found", &Findings::found)
      .def_ro("places", &Findings::places)
      .def_ro("is_whole", &Findings::is_whole)
      .def_ro("picked", &Findings::picked);
  module.def("count", [](nb::handle tree, Weights weights, size_t depth, u32 part, u32 parts, size_t rows, size_t keys,
                         Modulus modulus, Control& control) {
    Layout layout = {field<i32>(tree, "low"), rows, keys};
    return to_numpy(on_tree(tree, &control, [&](Tree& made) {
      return count_by_listing(made, weights, depth, {part, parts}, layout, modulus);
    }));
  });
  module.def("join", [](nb::handle given, Indices roots, u32 part, u32 parts, Weights weights, Modulus modulus,
                        Control& control) {
    nb::object back = given.attr("back"), forth = given.attr("forth");
    const auto routes = nb::hasattr(forth, "members") ? std::nullopt : std::optional(routes_of(forth));
    const Halving halving = {routes ? &*routes : nullptr,
                             routes ? Rows() : field<Rows>(forth, "members"),
                             limits_of(forth),
                             roots,
                             field<Indices>(given, "element_marks"),
                             field<Indices>(given, "part_marks"),
                             field<i32>(given, "marks"),
                             field<size_t>(given, "keys")};
    const auto [before, after] = field<std::pair<i32, i32>>(given, "parts");
    const bool is_mirrored = back.is(forth) && parts == 1;
    return run_released(control, [&, make_back = maker_of(back), make_forth = maker_of(forth)] {
      auto first = make_back(), second = is_mirrored ? nullptr : make_forth();
      return join_constrained({*first, before, {part, parts}}, {second ? *second : *first, after}, halving, weights,
                              modulus, control);
    });
  });
  nb::class_<Draws>(module, "Draws")
      .def_ro("found", &Draws::found)
      .def_ro("collisions", &Draws::collisions)
      .def_ro("too_dear", &Draws::too_dear)
      .def_ro("moves", &Draws::moves)
      .def_ro("steps", &Draws::steps)
      .def_ro("fits", &Draws::fits)
      .def_ro("is_empty", &Draws::is_empty);
  module.def("draw", [](nb::handle tree, std::tuple<Words, Indices, Words, Words, u64, Indices, i32> relaxed,
                        std::tuple<size_t, size_t, u64, double, u64> allowed) {
    const auto relaxation = std::apply([](auto... each) { return Relaxation{each...}; }, relaxed);
    const auto effort = std::apply([](auto... each) { return Effort{each...}; }, allowed);
    return with_form(tree, [&](auto form, Limits limits) {
      return run_planning([&] { return draw(form, limits, relaxation, effort); });
    });
  });
  module.def("survey", [](nb::handle tree, double effort, double population) {
    return on_tree(tree, nullptr, [&](Tree& made) { return survey(made, {effort, 1, population}); });
  });
  module.def(
      "probe",
      [](nb::handle tree, nb::handle asked, std::optional<Control*> control) {
        Probe plan = {.population = field<double>(asked, "population"),
                      .seed = field<u64>(asked, "seed"),
                      .log_levels = field<Logs>(asked, "log_levels"),
                      .known = field<double>(asked, "known"),
                      .most_steps = field<u64>(asked, "most_steps"),
                      .most_found = field<u64>(asked, "most_found"),
                      .log_weights = field<Logs>(asked, "log_weights"),
                      .log_tilts = field<Logs>(asked, "log_tilts"),
                      .signs = field<Indices>(asked, "signs"),
                      .measures_room = field<bool>(asked, "measures_room"),
                      .picks = field<Words>(asked, "picks"),
                      .log_unit = field<double>(asked, "log_unit")};
        return on_tree(tree, control.value_or(nullptr), [&](Tree& made) { return probe(made, plan); });
      },
      nb::arg(), nb::arg(), nb::arg() = nb::none());
}
