#include "dualym/euclidean/theory/adapter.hpp"

#include <algorithm>
#include <stdexcept>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"
#include "dualym/euclidean/files/saved_links.hpp"
#include "dualym/euclidean/lattice/grid.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/charges.hpp"
#include "dualym/euclidean/samplers/susceptibility.hpp"

namespace dualym::euclidean {
namespace {

const Model& model_in(const AnyModel& model) { return parameters_of(model).model; }

}  // namespace

AlgorithmAdapter::AlgorithmAdapter(const TorusAlgorithm& own) : own_(&own) {
  name = own.name;
  default_thermalization = own.default_thermalization;
  options = own.options;
}

Design AlgorithmAdapter::design(const AnyModel& model) const {
  Design design = own_->design(model_in(model));
  design.derived.push_back(plaquette_susceptibility());
  return design;
}

Recipe AlgorithmAdapter::recipe(const AnyModel& model, const Couplings& point) const {
  Recipe recipe = own_->recipe(model_in(model), beta_of(point));
  FormulaSheet sheet;
  define_susceptibility(model_in(model), sheet);
  define_tube_width(model_in(model), sheet);
  recipe.formulas += sheet.text();
  return recipe;
}

std::unique_ptr<Sampler> AlgorithmAdapter::make_sampler(const ChainSetup& setup) const {
  return own_->make(SamplerSetup(setup));
}

double AlgorithmAdapter::memory_bytes(const AnyModel& model, const Couplings& /*point*/) const {
  const Parameters& parameters = parameters_of(model);
  return own_->memory_bytes(parameters.model, parameters.method) * static_cast<double>(parameters.model.torus.sites());
}

void AlgorithmAdapter::check_ensemble(const AnyModel& model, const EnsembleEvidence& evidence,
                                      Findings& findings) const {
  own_->check_ensemble({evidence, model_in(model), beta_of(evidence.couplings)}, findings);
}

void AlgorithmAdapter::check_point(const AnyModel& model, Point& point) const {
  if (own_->check_point != nullptr) own_->check_point(model_in(model), point);
}

NamedValues AlgorithmAdapter::fallback(const AnyModel& model, const Couplings& point) const {
  return own_->fallback(model_in(model), beta_of(point));
}

Rounding AlgorithmAdapter::rounding(const AnyModel& model, const Couplings& point) const {
  constexpr double kOfSingleLinks = 5e-7;  // docs/errors.md has its measurement
  if (!parameters_of(model).method.single) return {};
  return {.relative = kOfSingleLinks * (1 + beta_of(point)),
          .cause = "single precision",
          .remedy = "a new run with --arithmetic double goes further"};
}

std::size_t AlgorithmAdapter::fewest_ensembles(const AnyModel& model) const {
  return own_->fewest_ensembles == nullptr ? 1 : own_->fewest_ensembles(model_in(model));
}

double AlgorithmAdapter::reserve_caches(AnyModel& model, double memory) const {
  constexpr double kCacheShare = 0.3;
  constexpr double kContractionShare = 0.2;
  constexpr double kUsualContraction = 256 * 0x1p20;
  Parameters& own = parameters_of(model);
  const double cache = own.cache.value_or(std::min(own_->default_cache, kCacheShare * memory));
  const double contraction = own.contraction_memory.value_or(std::min(kUsualContraction, kContractionShare * memory));
  own.cache = cache;
  own.contraction_memory = contraction;
  const bool contracts = std::ranges::count(options, "contraction-memory") > 0;
  return (own_->default_cache > 0 ? cache : 0) + (contracts ? contraction : 0);
}

std::int64_t AlgorithmAdapter::cheap_team_size(const AnyModel& model) const {
  constexpr std::int64_t kLeastDomain = 4096;
  const Parameters& own = parameters_of(model);
  if (own.grid) return volume(*own.grid);
  return own_->decomposed ? own.model.torus.sites() / kLeastDomain : 1;
}

Layout AlgorithmAdapter::choose_layout(AnyModel& model, const LayoutRequest& request) const {
  Parameters& own = parameters_of(model);
  const GridChoice choice = choose_grid({.job = request,
                                         .torus = own.model.torus,
                                         .algorithm = name,
                                         .decomposed = own_->decomposed,
                                         .site_bytes = own_->memory_bytes(own.model, own.method),
                                         .grid = own.grid});
  own.grid = choice.grid;
  return choice.layout;
}

std::optional<AnyModel> AlgorithmAdapter::for_a_trial(const AnyModel& model) const {
  constexpr std::int64_t kMostSites = 1 << 17;
  constexpr double kMostCache = 64e6;
  constexpr double kMostWork = 1e8;
  Parameters trial = parameters_of(model);
  if (trial.model.torus.sites() > kMostSites) return {};
  trial.grid.reset();
  trial.cache = std::min(trial.tuning().cache_bytes, kMostCache);
  trial.contraction_work = kMostWork;
  return trial;
}

std::vector<SiteRange> AlgorithmAdapter::owned_sites(const AnyModel& model, int member, const SiteRange& piece) const {
  return owned_ranges(parameters_of(model).domain(member), piece);
}

bool AlgorithmAdapter::has_stored_start(const NamedValues& method) const {
  return std::ranges::count(method, NamedValues::value_type{"start", format_start(Start::kFile)}) > 0;
}

bool AlgorithmAdapter::can_start_chains(const AnyModel& model) const {
  return !parameters_of(model).files.start_is_lost;
}

void AlgorithmAdapter::read_start(const AnyModel& model, const TakePiece& take) const {
  const Parameters& own = parameters_of(model);
  if (read_gauge_file(own.files.start_from, own.model.torus.extents, take).crc != own.files.start_crc)
    throw std::runtime_error(in_quotes(own.files.start_from) + " has changed since the run began");
}

void AlgorithmAdapter::after_sweep(Chain& chain) const {
  if (own_ == &conventional_algorithm()) save_links_if_due(chain);
}

}  // namespace dualym::euclidean
