#pragma once

#include "dualym/samplers/charges.hpp"
#include "dualym/samplers/conventional/multilevel.hpp"

namespace dualym {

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

  /// `multilevel` holds the sweep's averages, or is null.
  void measure(LinkField& field, const Series& series, const Multilevel* multilevel, std::int64_t sweep,
               Measurement& measurement);

 private:
  void measure_flux(const LinkField& field, const Series& series, std::int64_t sweep, Measurement& measurement) const;

  Charges charges_;
  Schema schema_;
  double one_link_beta_;
  std::optional<FluxOrbits> orbits_;
};

}  // namespace dualym
