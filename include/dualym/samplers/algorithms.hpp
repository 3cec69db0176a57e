#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "dualym/chain/sampler.hpp"

namespace dualym {

/// What the rest of the program knows of an algorithm. A new one needs its sampler and one row of this table.
struct AlgorithmTraits {
  Algorithm algorithm;
  std::string_view name;
  bool decomposed;  ///< one chain can span several ranks
  bool labelled;
  std::int64_t default_thermalization;
  int stored_bytes;          ///< for each site in a checkpoint
  std::size_t memory_bytes;  ///< for each site of a domain
  std::string_view sign_advice;
  Observables (*observables)(const Model& model);
  std::unique_ptr<Sampler> (*make)(const SamplerSetup& setup);
};

std::span<const AlgorithmTraits> algorithms();
inline const AlgorithmTraits& traits(Algorithm algorithm) { return algorithms()[static_cast<int>(algorithm)]; }

}  // namespace dualym
