#include "dualym/hamiltonian/samplers/algorithm.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"
#include "dualym/hamiltonian/samplers/checks.hpp"
#include "dualym/hamiltonian/samplers/lengthening.hpp"
#include "dualym/hamiltonian/samplers/missed.hpp"
#include "dualym/hamiltonian/samplers/pair_sampler.hpp"
#include "dualym/hamiltonian/samplers/recipe.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"

namespace dualym::hamiltonian {
namespace {

class FoamAlgorithm final : public Algorithm {
 public:
  FoamAlgorithm() {
    name = "continuous-time";
    default_thermalization = 1000;
  }

  Design design(const AnyModel& model) const override { return sampled_design(model_of(model)); }
  Recipe recipe(const AnyModel& model, const Couplings& point) const override {
    const Setting setting = model_of(model).at(point);
    return sampled_recipe(model_of(model), setting, first_times(model_of(model), setting));
  }

  std::unique_ptr<Sampler> make_sampler(const ChainSetup& setup) const override {
    const Recipe own = recipe(*setup.model, setup.id.couplings);
    const auto ensemble = std::ranges::find(own.ensembles, setup.id.ensemble, &Ensemble::name);
    if (ensemble == own.ensembles.end()) throw std::runtime_error("there is no ensemble " + setup.id.ensemble);
    if (ensemble->family == PairSampler::kFamily) return std::make_unique<PairSampler>(setup);
    return std::make_unique<BulkSampler>(setup, design(*setup.model).family(ensemble->family).schema);
  }

  double memory_bytes(const AnyModel& any, const Couplings& point) const override {
    const Model& model = model_of(any);
    const Setting setting = model.at(point);
    const Times times = first_times(model, setting);
    const double of_the_sector =
        expected_bytes(model.lattice(), model.sector(), setting, std::max(times[kOfTheVacuum], times[kOfTheLadder]));
    const double of_the_field =
        expected_bytes(model.lattice(), sector_of_the_field(model), setting, times[kOfTheField]);
    return ClusterMove::growth_of_memory(model.level) * std::max(of_the_sector, of_the_field);
  }

  double reserve_caches(AnyModel& any, double memory) const override {
    constexpr double kShareOfMemory = 0.25;
    constexpr double kLeastBytes = 1 << 20;
    constexpr double kMostBytes = 1 << 30;
    Model& model = model_of(any);
    const double wanted = SiteTable::bytes_for_all(model.lattice().most_legs(), model.highest_top);
    return model.table_bytes = std::clamp(std::min(wanted, kShareOfMemory * memory), kLeastBytes, kMostBytes);
  }

  void check_ensemble(const AnyModel& model, const EnsembleEvidence& evidence, Findings& findings) const override {
    check_chains(model_of(model), evidence, findings);
  }

  void check_point(const AnyModel& model, Point& point) const override { check_results(model_of(model), point); }

  std::map<std::string, double> missed_excitations(const AnyModel& model, const Couplings& point,
                                                   const std::string& /*ensemble*/,
                                                   const std::string& definition) const override {
    return sizes_of_excitations(model_of(model), model_of(model).at(point), EnsemblePlan::parse(definition));
  }

  Rounding rounding(const AnyModel& /*model*/, const Couplings& /*point*/) const override {
    constexpr double kOfALongSum = 1e-13;
    return {kOfALongSum, "double precision", "ask for a larger error"};
  }

  // Among the many entries of a map, a short run has some whose sigma is far too small. So has a ladder, whose bridges
  // have long tails. The warm ensembles of the bulk only bound a bias.
  double least_taus(const std::string& ensemble) const override {
    constexpr double kForAResult = 1600;
    const bool is_warm = ensemble == BulkSampler::kWarmField || std::ranges::count(kWarmEnsembles, ensemble) > 0;
    return is_warm ? 0 : kForAResult;
  }

  std::optional<BetterRecipe> better_recipe(const AnyModel& model, const Point& point,
                                            double shrinking) const override {
    return lengthened_recipe(model_of(model), point, shrinking);
  }

  std::optional<Recipe> pooled_recipe(const Recipe& first, const Recipe& second) const override {
    return pool_of(first, second);
  }

  bool counts_for(const Ensemble& pooled, const std::string& definition) const override {
    return is_pooled_in(pooled, definition);
  }

  NamedValues fallback(const AnyModel& any, const Couplings& point) const override {
    constexpr double kSafe = 2;  // with the usual coefficients
    const Model& model = model_of(any);
    const Setting setting = model.at(point);
    if (setting.top > 1 && model.charge_spin == 1) return {{"cutoff", "1/2"}};
    const double factor = setting.top > 1 || setting.usual_g2() < kSafe ? 1.5 : kSafe / setting.usual_g2();
    return {{"g2", fmt::format("{:.3g}", factor * setting.g2)}};
  }
};

}  // namespace

const Algorithm& foam_algorithm() {
  static const FoamAlgorithm algorithm;
  return algorithm;
}

}  // namespace dualym::hamiltonian
