// All that the rest of the program knows of an algorithm.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/sampler.hpp"
#include "dualym/engine/statistics/derived.hpp"
#include "dualym/engine/statistics/warnings.hpp"

namespace dualym {

/// What a run holds at every beta. The first family is the vacuum's, and has that name.
struct Design {
  std::vector<Family> families;
  std::vector<Observable> derived;

  /// The vacuum's observables, its sign, its first observable without the sign, and then the derived results.
  [[nodiscard]] std::vector<Observable> results() const;
  /// Throws std::out_of_range.
  [[nodiscard]] const Family& family(std::string_view name) const;
};

struct Ensemble {
  std::string name = kVacuum;
  std::string family = kVacuum;
  bool signed_weights = true;
  std::string meaning = "no charges";
  /// What its sampler needs to know beyond the model and beta. A run stores it, and only the algorithm reads it.
  std::string definition;
};

/// The ensembles to sample at one beta, and the formulas of the derived results.
struct Recipe {
  std::vector<Ensemble> ensembles{1};
  std::string formulas;
};

struct MoveTotal {
  std::string name;
  std::int64_t proposed = 0;
  std::int64_t accepted = 0;

  /// Undefined for a move that was never proposed.
  [[nodiscard]] double acceptance() const {
    return RatioSum{static_cast<double>(accepted), static_cast<double>(proposed)}.ratio();
  }
};

/// One ensemble's chains at one beta, for the warnings of an algorithm.
struct Evidence {
  const Model& model;
  double beta;
  const std::string& ensemble;
  const Sample& sample;
  const Analysis& analysis;
  const std::vector<MoveTotal>& moves;
  std::int64_t refused_moves;
  std::string definition;

  [[nodiscard]] std::span<const Estimate> operator[](std::string_view name) const {
    return sample.schema->columns(name).of(analysis.columns);
  }
  [[nodiscard]] std::int64_t accepted(std::string_view move) const;
};

struct Point;

struct Algorithm {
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

  // The rest may be null.
  /// The recipe of format 2, which stored no definitions, if that is not today's.
  Recipe (*former_recipe)(const Model& model, double beta) = nullptr;
  /// The options of a run that has a signal where this one has none.
  NamedValues (*fallback)(const Model& model, double beta) = nullptr;
  void (*check_ensemble)(const Evidence& evidence, Findings& findings) = nullptr;
  /// Once the derived results are known.
  void (*check_point)(const Model& model, Point& point) = nullptr;
  /// Returns what the user should know before a run starts. Throws InputError if it cannot run.
  std::vector<std::string> (*review)(const Model& model, const Method& method, std::span<const double> betas) = nullptr;
};

}  // namespace dualym
