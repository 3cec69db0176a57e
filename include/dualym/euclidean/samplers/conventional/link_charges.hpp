// The observables of loops, pairs and flux tubes in the sampler `conventional`.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/euclidean/gauge/link_field.hpp"
#include "dualym/euclidean/gauge/pair_field.hpp"
#include "dualym/euclidean/samplers/charges.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// Measures static charges on link variables.
class LinkCharges {
 public:
  /// What is measured directly.
  static std::vector<Observable> observables(const Model& model);
  /// The formulas of all the derived results.
  static std::string formulas(const Model& model);
  /// The working memory for each site.
  static double memory_bytes(const Model& model, const Method& method);

  LinkCharges(const SamplerSetup& setup, Schema schema);

  /// `turn` picks the places of the flux tube's pair.
  void measure(const LinkField& field, const Series& series, bool with_pair, std::int64_t turn,
               std::span<double> values);

 private:
  void measure_flux(const PairField& found, const Torus& torus, int distance, std::span<double> values) const;

  Charges charges_;
  Schema schema_;
  double one_link_beta_;
  std::map<int, FluxOrbits> orbits_;  ///< by distance
};

}  // namespace dualym::euclidean
