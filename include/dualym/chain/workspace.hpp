#pragma once

#include <optional>

#include "dualym/foam/intertwiners.hpp"
#include "dualym/foam/vertex_amplitude.hpp"
#include "dualym/foam/vertex_tensors.hpp"
#include "dualym/simd/instruction_set.hpp"
#include "dualym/tensor/network.hpp"

namespace dualym {

/// Sizes that change speed and memory. None changes a result, unless it makes a move be refused.
struct Tuning {
  int log2_amplitudes = 18;
  int log2_clusters = 16;
  VertexTensors::Options tensors;
  ContractionLimits contraction;
  double pause_seconds = 0.05;  ///< after which a long sweep hands back control

  /// Caches that take at most about this much in all.
  static Tuning with_cache(double bytes);
};

/// What all the chains of a rank share. The caches do not depend on beta, and each is made when first needed.
class Workspace {
 public:
  explicit Workspace(const InstructionSet* chosen = find_instruction_set("auto"), const Tuning& sizes = {})
      : instructions(chosen), tuning(sizes) {}

  VertexAmplitudes& amplitudes() { return amplitudes_ ? *amplitudes_ : amplitudes_.emplace(tuning.log2_amplitudes); }
  VertexTensors& tensors() { return tensors_ ? *tensors_ : tensors_.emplace(tuning.tensors); }
  Network& network() { return network_ ? *network_ : network_.emplace(tuning.contraction, false); }

  const InstructionSet* instructions;
  Tuning tuning;
  IntertwinerSpaces spaces;

 private:
  std::optional<VertexAmplitudes> amplitudes_;
  std::optional<VertexTensors> tensors_;
  std::optional<Network> network_;
};

}  // namespace dualym
