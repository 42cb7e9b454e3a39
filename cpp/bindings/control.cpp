#include "bindings/support.hpp"

using namespace halves;
using namespace nb::literals;

NB_MODULE(control, module) {
  nb::class_<Control>(module, "Control")
      .def(nb::init<size_t, unsigned, u64>(), "memory"_a, "threads"_a = 1, "stop_at_poll"_a = 0)
      .def_ro("memory", &Control::memory)
      .def_ro("threads", &Control::threads)
      .def_prop_ro("polls", &Control::polls)
      .def_prop_ro("peak", &Control::peak)
      .def_prop_ro("progress", [](const Control& control) { return control.progress.load(); })
      .def("poll", [](Control& control) { run_released(control, [&] { control.poll(); }); })
      .def("stop", &Control::stop);
}
