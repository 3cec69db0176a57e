#pragma once

#include <map>
#include <memory>
#include <typeindex>

#include "dualym/engine/simd/instruction_set.hpp"
#include "dualym/euclidean/tensor/contraction_plan.hpp"

namespace dualym {

/// Sizes that change speed and memory. None changes a result, unless it makes a move be refused.
struct Tuning {
  double cache_bytes = 256e6;
  ContractionLimits contraction;
  double pause_seconds = 0.05;  ///< after which a long sweep hands back control
};

/// What all the chains of a rank share.
class Workspace {
 public:
  explicit Workspace(const InstructionSet* chosen = find_instruction_set("auto"), const Tuning& sizes = {})
      : instructions(chosen), tuning(sizes) {}

  /// The rank's one object of a type, such as a cache. It is made from the tuning when it is first needed.
  template <class Shared>
  Shared& shared() {
    std::shared_ptr<void>& object = objects_[typeid(Shared)];
    if (!object) object = std::make_shared<Shared>(tuning);
    return *static_cast<Shared*>(object.get());
  }

  const InstructionSet* instructions;
  Tuning tuning;

 private:
  std::map<std::type_index, std::shared_ptr<void>> objects_;
};

}  // namespace dualym
