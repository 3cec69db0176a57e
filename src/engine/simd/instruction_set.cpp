#include "dualym/engine/simd/instruction_set.hpp"

#include <string_view>

namespace dualym {

const InstructionSet* find_instruction_set(const char* name) {
  const auto wanted = [&](const InstructionSet& set) {
    return name == std::string_view(set.name) || name == std::string_view("auto");
  };
#ifdef __x86_64__
  static constexpr InstructionSet kAvx512{"avx512", 8};
  static constexpr InstructionSet kAvx2{"avx2", 4};
  if (wanted(kAvx512) && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    return &kAvx512;
  }
  if (wanted(kAvx2) && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return &kAvx2;
#endif
  static constexpr InstructionSet kScalar{"scalar", 1};
  return wanted(kScalar) ? &kScalar : nullptr;
}

}  // namespace dualym
