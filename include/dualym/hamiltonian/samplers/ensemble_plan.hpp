// The definition of an ensemble. A run stores it, and so resumes with the lengths of time that it had.
#pragma once

#include <string>

namespace dualym::hamiltonian {

/// Of the samplers. It rises whenever the same seed would give other bins.
inline constexpr int kRevision = 3;

struct EnsemblePlan {
  double time = 0;           ///< 1 / T
  int distance = 0;          ///< of its pair of charges, as sector_at() takes it
  int revision = kRevision;  ///< of the sampler that began its chains
  int missing = 0;           ///< the steps that it is short of that pair

  [[nodiscard]] std::string text() const;
  /// Throws std::runtime_error.
  static EnsemblePlan parse(const std::string& text);
};

}  // namespace dualym::hamiltonian
