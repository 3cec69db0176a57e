#include "dualym/simd/kernels.hpp"

#include <string_view>

namespace dualym {

extern const Kernels kScalarKernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;

const Kernels* find_kernels(const char* name) {
  const auto wanted = [&](std::string_view set) { return name == set || name == std::string_view("auto"); };
#ifdef DUALYM_X86_KERNELS
  if (wanted("avx512") && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    return &kAvx512Kernels;
  }
  if (wanted("avx2") && __builtin_cpu_supports("avx2")) return &kAvx2Kernels;
#endif
  return wanted("scalar") ? &kScalarKernels : nullptr;
}

}  // namespace dualym
