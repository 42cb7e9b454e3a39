#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "bindings/support.hpp"
#include "frontier/driver.hpp"
#include "frontier/problems.hpp"
#include "frontier/search.hpp"
#include "frontier/trial.hpp"
#include "frontier/within_cost.hpp"

using namespace halves;
using namespace halves::frontier;

namespace {

using Ints = std::span<const i32>;
using Floats = std::span<const double>;

// A struct from a Python tuple of its fields.
template <class Struct, class... Fields>
Struct unpack(nb::handle tuple) {
  return std::apply([](auto... each) { return Struct{each...}; }, nb::cast<std::tuple<Fields...>>(tuple));
}

Model model_of(nb::handle model) { return unpack<Model, double, double, double, double, double, double>(model); }

// Reads a halves.methods.frontier.specification.Specification. What it returns needs no GIL.
std::function<std::unique_ptr<Specification>()> builder_of(nb::handle given) {
  auto leaves = unpack<Leaves, Rows, std::span<const i64>, Ints, Ints, std::span<const u64>>(given.attr("leaves"));
  auto [low, high, graded, stride] = field<std::tuple<i32, i32, bool, int>>(given, "degrees");
  Arithmetic arithmetic{graded, {low, high}, stride / 2, field<size_t>(given, "limbs")};
  Ints children = field<Ints>(given, "children");
  nb::object rules = given.attr("rules"), reaches = given.attr("reaches");
  if (nb::hasattr(rules, "capacities")) {
    auto packing = unpack<Packing, Ints, Ints, std::span<const u8>, i32>(rules);
    return [=] { return counters(leaves, arithmetic, children, packing); };
  }
  auto route = unpack<Route, size_t, bool, bool, bool, bool>(rules);
  if (reaches.is_none()) return [=] { return mates(leaves, arithmetic, children, route); };
  auto arcs = unpack<Reaches, Rows, Ints, std::span<const u8>>(reaches);
  return [=] { return fragments(leaves, arithmetic, children, route, arcs); };
}

template <class T>
nb::object view(const void* data, size_t bytes) {
  static const T nothing = 0;
  return nb::cast(nb::ndarray<nb::numpy, const T>(bytes ? data : &nothing, {bytes / sizeof(T)}),
                  nb::rv_policy::reference);
}

// The next node and the node and limbs of each piece; then the keys, windows and coefficients of each, as views.
nb::list saved(const Driver& driver) {
  std::vector<u64> head{driver.next};
  nb::list arrays;
  for (const auto& [node, pieces] : driver.tables) {
    for (const auto& [words, keys, values] : pieces) {
      head.insert(head.end(), {node, values.limbs});
      arrays.append(view<u64>(keys.data(), 8 * keys.size()));
      arrays.append(view<u32>(values.windows.data(), sizeof(Window) * values.windows.size()));
      arrays.append(view<u64>(values.words.data(), 8 * values.words.size()));
    }
  }
  arrays.insert(0, to_numpy(std::move(head)));
  return arrays;
}

// Empties the list as it goes, so that little is held twice.
void restore(Driver& driver, nb::list arrays) {
  auto head = nb::cast<std::span<const u64>>(arrays[0]);
  driver.next = head[0];
  for (size_t piece = 0; 2 * piece + 1 < head.size(); ++piece) {
    auto keys = nb::cast<std::span<const u64>>(arrays[3 * piece + 1]),
         words = nb::cast<std::span<const u64>>(arrays[3 * piece + 3]);
    auto windows = nb::cast<std::span<const u32>>(arrays[3 * piece + 2]);
    Table table{driver.specification.words,
                {keys.begin(), keys.end()},
                {{}, {words.begin(), words.end()}, head[2 * piece + 2]}};
    for (size_t at = 0; at < windows.size(); at += 3)
      table.values.windows.push_back({i32(windows[at]), windows[at + 1], windows[at + 2]});
    table.values.measure();
    driver.tables[head[2 * piece + 1]].push_back(std::move(table));
    for (size_t at : {1, 2, 3}) arrays[3 * piece + at] = nb::none();
  }
}

// Makes all the joins, and returns what `conclude` makes of the driver, in memory that isn't charged.
template <class Conclude>
auto run(nb::handle given, Ints conditions, size_t bucket_bytes, bool keeps, Control& control, nb::handle midway,
         Conclude conclude) {
  auto build = builder_of(given);
  std::vector<Condition> list;
  for (size_t at = 0; at < conditions.size(); at += 3)
    list.push_back({conditions[at], conditions[at + 1], conditions[at + 2]});
  const bool in_stages = !midway.is_none();
  return run_released(control, [&] {
    auto specification = build();
    Driver driver(*specification, list, bucket_bytes, keeps);
    if (in_stages) {
      nb::gil_scoped_acquire gil;
      if (nb::object arrays = midway.attr("restore")(); !arrays.is_none()) restore(driver, nb::cast<nb::list>(arrays));
    }
    while (!driver.done()) {
      driver.run_phase();
      if (!in_stages) continue;
      nb::gil_scoped_acquire gil;
      midway.attr("reached")(nb::cpp_function([&] { return saved(driver); }));
    }
    return conclude(driver);
  });
}

template <class T>
std::vector<T> uncharged(const Buffer<T>& buffer) {
  return {buffer.begin(), buffer.end()};
}

nb::tuple tuple_of(Order order) { return nb::make_tuple(to_numpy(uncharged(order.elements)), order.score, order.work); }
nb::tuple tuple_of(Tree tree) { return nb::make_tuple(to_numpy(uncharged(tree.children)), tree.score, tree.work); }

}  // namespace

NB_MODULE(frontier, module) {
  module.def("sweep_order",
             [](Rows rows, Floats relevance, Ints tags, nb::handle model, Ints prefix, u32 seed, i32 rounds, u64 work) {
               return run_planning([&] {
                 return tuple_of(sweep_order({rows, relevance, tags}, model_of(model), prefix, seed, rounds, work));
               });
             });
  module.def("least_fill_order", [](Rows rows, u32 seed, size_t width) {
    return run_planning([&] { return tuple_of(least_fill_order(rows, seed, width)); });
  });
  module.def("eliminated", [](Rows scopes, Floats freedoms, nb::handle model, Ints order, size_t width) {
    return run_planning([&] { return tuple_of(eliminated(scopes, freedoms, model_of(model), order, width)); });
  });
  module.def("annealed",
             [](Rows scopes, Floats freedoms, nb::handle model, Ints children, u32 seed, double heat, u64 work) {
               return run_planning(
                   [&] { return tuple_of(annealed(scopes, freedoms, model_of(model), children, seed, heat, work)); });
             });
  module.def("trial", [](nb::handle given, size_t most_states, double most_moves) {
    return run_planning([&]() -> nb::object {
      try {
        auto specification = builder_of(given)();
        Trial found = trial(*specification, most_states, most_moves);
        std::vector<double> rows;
        found.nodes.push_back(found.spent);
        for (auto [states, bytes, moves, limbs, ends] : found.nodes)
          rows.insert(rows.end(), {states, bytes, moves, limbs, ends});
        return nb::make_tuple(to_numpy(std::move(rows)), found.exact, found.guessed,
                              to_numpy(uncharged(stretches(*specification))), specification->uses,
                              specification->words);
      } catch (const TooWide&) {
        return nb::none();
      }
    });
  });
  module.def(
      "count",
      [](nb::handle given, Ints conditions, size_t bucket_bytes, Control& control, nb::handle midway) {
        return to_numpy(run(given, conditions, bucket_bytes, false, control, midway,
                            [](Driver& driver) { return uncharged(driver.totals()); }));
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("forecast_within_cost", [](nb::handle given, Rows parts, std::span<const u64> costs) {
    return run_planning([&] { return forecast_within_cost(*builder_of(given)(), {parts, costs, {}}); });
  });
  module.def("count_within_cost", [](nb::handle given, Rows parts, std::span<const u64> costs, Weights weights,
                                     Modulus modulus, Control& control) {
    return run_released(control, [&, build = builder_of(given)] {
      return count_within_cost(*build(), {parts, costs, weights}, modulus);
    });
  });
  module.def("census", [](nb::handle given, Ints conditions, size_t bucket_bytes, Control& control) {
    return to_numpy(run(given, conditions, bucket_bytes, true, control, nb::none(),
                        [](Driver& driver) { return uncharged(census(driver)); }));
  });
  module.def("draw", [](nb::handle given, size_t bucket_bytes, size_t size, u64 seed, Control& control) -> nb::object {
    auto taken = run(given, {}, bucket_bytes, true, control, nb::none(), [&](Driver& driver) {
      auto pairs = draw(driver, size, seed);
      return pairs ? std::optional(uncharged(*pairs)) : std::nullopt;
    });
    return taken ? nb::cast(to_numpy(std::move(*taken))) : nb::none();
  });
}
