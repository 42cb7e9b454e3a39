// The sampler's forecast, as the tuple halves.methods.sampling.Forecast.
#pragma once

#include "bindings/support.hpp"
#include "search/sampler.hpp"

template <>
struct nanobind::detail::type_caster<halves::search::Levels> {
  NB_TYPE_CASTER(halves::search::Levels, const_name("tuple"))
  static handle from_cpp(Value levels, rv_policy, cleanup_list*) noexcept {
    using halves::to_numpy;
    return make_tuple(to_numpy(std::move(levels.nodes)), to_numpy(std::move(levels.steps)), levels.is_ended).release();
  }
};
