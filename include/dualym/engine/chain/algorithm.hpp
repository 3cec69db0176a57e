// All that the engine knows of a way to sample a theory. docs/development.md shows how to write one.
#pragma once

#include <any>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/evidence.hpp"
#include "dualym/engine/chain/layout.hpp"
#include "dualym/engine/chain/sampler.hpp"
#include "dualym/engine/chain/sites.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/chain/workspace.hpp"
#include "dualym/engine/statistics/finding.hpp"
#include "dualym/engine/support/fields.hpp"

namespace dualym {

/// The values of a theory's own options. Only that theory looks inside.
using AnyModel = std::any;

class Chain;
struct Point;

/// What a sampler is built from. The model, the team and the workspace outlive it.
struct ChainSetup {
  const AnyModel* model = nullptr;
  ChainId id;
  std::string definition;  ///< of the ensemble
  std::int64_t thermalization = 0;
  Team* team = nullptr;
  int member = 0;  ///< this rank's number in the team
  Workspace* workspace = nullptr;
};

/// A limit to the precision that no length of run overcomes.
struct Rounding {
  double relative = 0;  ///< see rounding_bound()
  std::string cause;
  std::string remedy;
};

/// A recipe that is to replace a point's own. The ensembles whose definitions change start again.
struct BetterRecipe {
  Recipe recipe;
  std::string reason;
  double cost = 1;  ///< of a sweep of those ensembles, over what it is now
};

class Algorithm {
 public:
  virtual ~Algorithm() = default;

  std::string_view name;
  std::int64_t default_thermalization = 0;
  /// Those of the theory's options that apply to some algorithms only.
  std::vector<std::string_view> options;

  [[nodiscard]] virtual Design design(const AnyModel& model) const = 0;
  [[nodiscard]] virtual Recipe recipe(const AnyModel& model, const Couplings& point) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Sampler> make_sampler(const ChainSetup& setup) const = 0;
  /// An estimate for one chain.
  [[nodiscard]] virtual double memory_bytes(const AnyModel& model, const Couplings& point) const = 0;

  // Warnings of its own. The second comes once the derived results are known.
  virtual void check_ensemble(const AnyModel& /*model*/, const EnsembleEvidence& /*evidence*/,
                              Findings& /*findings*/) const {}
  virtual void check_point(const AnyModel& /*model*/, Point& /*point*/) const {}
  /// The options of a run that has a signal where this one has none.
  [[nodiscard]] virtual NamedValues fallback(const AnyModel& /*model*/, const Couplings& /*point*/) const { return {}; }
  [[nodiscard]] virtual Rounding rounding(const AnyModel& /*model*/, const Couplings& /*point*/) const { return {}; }
  /// By observable: how far one excitation that the run may have missed would move a sweep's value, in each entry.
  /// A name that the ensemble does not measure is passed over.
  [[nodiscard]] virtual std::map<std::string, double> missed_excitations(const AnyModel& /*model*/,
                                                                         const Couplings& /*point*/,
                                                                         const std::string& /*ensemble*/,
                                                                         const std::string& /*definition*/) const {
    return {};
  }

  /// The autocorrelation times that an ensemble must have before a run stops itself, whatever the target rests on.
  [[nodiscard]] virtual double least_taus(const std::string& /*ensemble*/) const { return 0; }

  // For recipes that depend on what a run finds. Two runs of one point may then end with different ones.
  /// A run with a target asks at each look. Its errors are still to fall by the factor `shrinking`.
  [[nodiscard]] virtual std::optional<BetterRecipe> better_recipe(const AnyModel& /*model*/, const Point& /*point*/,
                                                                  double /*shrinking*/) const {
    return {};
  }
  /// The recipe under which two such runs are merged, or nothing if they cannot be.
  [[nodiscard]] virtual std::optional<Recipe> pooled_recipe(const Recipe& /*first*/, const Recipe& /*second*/) const {
    return {};
  }
  /// Whether the chains of a definition count for an ensemble of that recipe. Any others are left out.
  [[nodiscard]] virtual bool counts_for(const Ensemble& pooled, const std::string& definition) const {
    return definition == pooled.definition;
  }

  // How a job spends its ranks and its memory. What these choose, they write into the model.
  /// A bound that needs no recipe, so that a run with too many is refused at once.
  [[nodiscard]] virtual std::size_t fewest_ensembles(const AnyModel& /*model*/) const { return 1; }
  /// The bytes that the chains of a rank with this much memory share.
  virtual double reserve_caches(AnyModel& /*model*/, double /*memory*/) const { return 0; }
  /// How many ranks can share a chain at little cost.
  [[nodiscard]] virtual std::int64_t cheap_team_size(const AnyModel& /*model*/) const { return 1; }
  /// One rank for each chain, unless it is overridden. Throws InputError.
  virtual Layout choose_layout(AnyModel& model, const LayoutRequest& request) const;
  /// The model on which a dry run times a few sweeps, or nothing if that would take too long.
  [[nodiscard]] virtual std::optional<AnyModel> for_a_trial(const AnyModel& model) const { return model; }

  // For states that go site by site.
  /// The part of a piece that one member of a team owns.
  [[nodiscard]] virtual std::vector<SiteRange> owned_sites(const AnyModel& /*model*/, int /*member*/,
                                                           const SiteRange& piece) const {
    return {piece};
  }
  /// Whether chains with these options of the method start from stored sites, which read_start() then hands over.
  [[nodiscard]] virtual bool has_stored_start(const NamedValues& /*method*/) const { return false; }
  /// Those sites may be gone by the time that a run resumes.
  [[nodiscard]] virtual bool can_start_chains(const AnyModel& /*model*/) const { return true; }
  virtual void read_start(const AnyModel& /*model*/, const TakePiece& /*take*/) const {}

  /// Every member of a job's team calls it after each sweep, before any checkpoint has that sweep.
  virtual void after_sweep(Chain& /*chain*/) const {}
};

}  // namespace dualym
