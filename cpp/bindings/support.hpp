// Conversions that all bindings share, so that a binding can take the loops' own types.
// Views borrow from their Python arguments, and are valid for the call.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/vector.h>

#include <span>
#include <vector>

#include "core/buffer.hpp"
#include "core/control.hpp"
#include "core/ring.hpp"
#include "core/rows.hpp"

namespace nb = nanobind;

namespace nanobind::detail {

template <class T>
struct type_caster<std::span<const T>> {
  NB_TYPE_CASTER(std::span<const T>, const_name("numpy.ndarray"))
  bool from_python(handle source, uint8_t, cleanup_list*) noexcept {
    ndarray<const T, ndim<1>, c_contig, device::cpu> array;
    if (!try_cast(source, array, /*convert=*/false)) return false;
    value = {array.data(), array.size()};
    return true;
  }
};

template <>
struct type_caster<halves::Rows> {
  NB_TYPE_CASTER(halves::Rows, const_name("Rows"))
  bool from_python(handle source, uint8_t, cleanup_list*) noexcept {
    return try_cast(getattr(source, "starts", none()), value.starts) &&
           try_cast(getattr(source, "items", none()), value.items);
  }
};

template <>
struct type_caster<halves::Weights> {
  NB_TYPE_CASTER(halves::Weights, const_name("numpy.ndarray"))
  bool from_python(handle source, uint8_t, cleanup_list*) noexcept { return try_cast(source, value.values); }
};

template <>
struct type_caster<halves::Modulus> {
  NB_TYPE_CASTER(halves::Modulus, const_name("int"))
  bool from_python(handle source, uint8_t, cleanup_list*) noexcept {
    if (halves::u64 prime; try_cast(source, prime)) return prime > 2 && prime >> 62 == 0 && (value = prime, true);
    value = {0, source.equal(int_(1) << int_(128))};
    return value.wide || source.equal(int_(1) << int_(64));
  }
};

template <>
struct type_caster<halves::u128> {
  NB_TYPE_CASTER(halves::u128, const_name("int"))
  static handle from_cpp(halves::u128 number, rv_policy, cleanup_list*) noexcept {
    return (int_(halves::u64(number >> 64)) << int_(64) | int_(halves::u64(number))).release();
  }
};

}  // namespace nanobind::detail

namespace halves {

// An attribute of a Python object, as one of the loops' own types.
template <class Field>
Field field(nb::handle object, const char* name) {
  return nb::cast<Field>(nb::object(object.attr(name)));
}

// Runs a loop without the GIL, charging its Buffers to `control`; what it returns must hold none.
// A stop raises InterruptedError, and a spent memory allowance MemoryError.
template <class Loop>
auto run_released(Control& control, Loop loop) {
  try {
    nb::gil_scoped_release release;
    Control::Scope scope(control);
    return loop();
  } catch (const Stopped&) {
    PyErr_SetString(PyExc_InterruptedError, "the slice was stopped");
    throw nb::python_error();
  }
}

// Runs a loop of the planner on the caller's thread, under the limits of halves.runtime.limits. A poll raises what they
// raise, or KeyboardInterrupt.
template <class Loop>
auto run_planning(Loop loop) {
  // Never released, since Python may be gone by then.
  static nb::handle limits;
  if (!limits) limits = nb::module_::import_("halves.runtime.limits").release();
  Control control(nb::cast<size_t>(limits.attr("spare_memory")()), 1, 0, [] {
    Control::Scope uncharged;  // Python may free arrays that earlier loops made
    if (PyErr_CheckSignals()) throw nb::python_error();
    limits.attr("poll")();
  });
  Control::Scope scope(control);
  return loop();
}

// Hands a vector to NumPy without a copy.
template <class T, class Allocator>
nb::ndarray<nb::numpy, T, nb::ndim<1>> to_numpy(std::vector<T, Allocator>&& values) {
  using Vector = std::vector<T, Allocator>;
  auto* owned = new Vector(std::move(values));
  nb::capsule owner(owned, [](void* vector) noexcept { delete static_cast<Vector*>(vector); });
  return {owned->data(), {owned->size()}, owner};
}

// The binding of such a loop, if it returns one array.
template <class Array, class... Arguments>
auto planning(Array (*loop)(Arguments...)) {
  return [loop](Arguments... arguments) { return to_numpy(run_planning([&] { return loop(arguments...); })); };
}

}  // namespace halves
