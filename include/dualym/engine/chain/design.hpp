// What a run samples and reports. A result file stores all of this, so its readers need to know no sampler.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/statistics/schema.hpp"

namespace dualym {

/// What one kind of sampler measures, does and keeps. Several ensembles may share it.
struct Family {
  std::string name;
  /// It rises whenever the same seed would give other bins.
  int revision = 1;
  Schema schema;
  std::vector<std::string> moves;
  std::vector<std::string> state;
  int site_bytes = 0;  ///< in a checkpoint, or 0 if its state has no sites
};

/// What a run holds at every point. The first family is the vacuum's, and has that name.
struct Design {
  std::vector<Family> families;
  std::vector<Observable> derived;

  /// The vacuum's observables, its sign, its first observable without the sign, and then the derived results.
  [[nodiscard]] std::vector<Observable> results() const;
  /// Nothing is sampled: the vacuum has no move, and every result is a constant.
  [[nodiscard]] bool is_exact() const { return families.front().moves.empty(); }

  [[nodiscard]] bool has_family(std::string_view name) const;
  /// Throws std::out_of_range.
  [[nodiscard]] const Family& family(std::string_view name) const;
};

inline constexpr const char* kSign = "sign";
/// The result of an exact run that counts its states.
inline constexpr const char* kStates = "states";

struct Ensemble {
  std::string name = kVacuum;
  std::string family = kVacuum;
  bool signed_weights = true;
  std::string meaning = "no charges";
  /// What its sampler needs to know beyond the model and the point. A run stores it, and only the algorithm reads it.
  std::string definition;

  bool operator==(const Ensemble&) const = default;
};

/// The ensembles to sample at one point, and the formulas of the derived results.
struct Recipe {
  std::vector<Ensemble> ensembles{1};
  std::string formulas;

  bool operator==(const Recipe&) const = default;
};

}  // namespace dualym
