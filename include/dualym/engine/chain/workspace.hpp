// What all the chains of a rank share.
#pragma once

#include <map>
#include <memory>
#include <typeindex>

#include "dualym/engine/simd/instruction_set.hpp"

namespace dualym {

class Workspace {
 public:
  explicit Workspace(const InstructionSet* chosen = find_instruction_set("auto")) : instructions(chosen) {}

  /// The rank's one object of a type, such as a cache. It is made from the arguments when it is first needed.
  template <class Shared, class... Arguments>
  Shared& shared(const Arguments&... arguments) {
    std::shared_ptr<void>& object = objects_[typeid(Shared)];
    if (!object) object = std::make_shared<Shared>(arguments...);
    return *static_cast<Shared*>(object.get());
  }

  const InstructionSet* instructions;
  double pause_seconds = 0.05;  ///< after which a long sweep hands back control

 private:
  std::map<std::type_index, std::shared_ptr<void>> objects_;
};

}  // namespace dualym
