// An algorithm of this theory, in the theory's own terms. theory/adapter.hpp shows it to the engine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/evidence.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/finding.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// One ensemble's chains at one beta, for the warnings of an algorithm.
struct Evidence : EnsembleEvidence {
  const Model& model;
  double beta;

  [[nodiscard]] std::int64_t accepted(std::string_view move) const { return times_accepted(moves, move); }
};

struct TorusAlgorithm {
  std::string_view name;
  bool decomposed = false;  ///< one chain can span several ranks
  std::int64_t default_thermalization = 0;
  double default_cache = 0;  ///< in bytes; 0 if it has none
  /// Those of the options that apply to some algorithms only.
  std::vector<std::string_view> options;

  /// For each site of a domain.
  double (*memory_bytes)(const Model& model, const Method& method) = nullptr;
  Design (*design)(const Model& model) = nullptr;
  Recipe (*recipe)(const Model& model, double beta) = nullptr;
  std::unique_ptr<Sampler> (*make)(const SamplerSetup& setup) = nullptr;

  // These two may be null.
  /// The recipe of format 2, which stored no definitions, if that is not today's.
  Recipe (*former_recipe)(const Model& model, double beta) = nullptr;
  std::size_t (*fewest_ensembles)(const Model& model) = nullptr;

  /// The options of a run that has a signal where this one has none.
  NamedValues (*fallback)(const Model& model, double beta) = nullptr;
  void (*check_ensemble)(const Evidence& evidence, Findings& findings) = nullptr;

  // And so may these.
  /// Once the derived results are known.
  void (*check_point)(const Model& model, Point& point) = nullptr;
  /// Returns what the user should know before a run starts. Throws InputError if it cannot run.
  std::vector<std::string> (*review)(const Model& model, const Method& method, std::span<const double> betas) = nullptr;
};

}  // namespace dualym::euclidean
