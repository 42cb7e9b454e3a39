#include "core/simd.hpp"

#include <algorithm>
#include <stdexcept>

namespace halves::simd {

const std::vector<std::string>& forms() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> found = {"portable"};
#if defined(__aarch64__)
    found.push_back("neon");
#elif defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
      return found;
    found.push_back("avx2");
    if (__builtin_cpu_supports("avx512bw")) found.push_back("avx512");
#endif
    return found;
  }();
  return names;
}

size_t form_named(const std::string& name) {
  auto found = std::ranges::find(forms(), name);
  if (found == forms().end()) throw std::invalid_argument("this CPU can't run the vector form '" + name + "'");
  return found - forms().begin();
}

}  // namespace halves::simd
