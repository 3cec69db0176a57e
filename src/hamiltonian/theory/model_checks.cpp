#include "dualym/hamiltonian/theory/model_checks.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <span>
#include <vector>

#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/samplers/spectrum/channels.hpp"
#include "dualym/hamiltonian/space/graph_checks.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"
#include "dualym/hamiltonian/space/starts.hpp"
#include "dualym/hamiltonian/theory/model_values.hpp"
#include "dualym/hamiltonian/theory/region_values.hpp"
#include "dualym/hamiltonian/theory/uncut_checks.hpp"

namespace dualym::hamiltonian {
namespace {

void check_extents(const Model& model) {
  if (model.graph) return;
  if (!has_a_shape(model)) throw InputError("--lattice is required, unless there is a --graph");
  for (int mu = 0; mu < model.shape.dimensions; ++mu) {
    if (model.box().extents[mu] >= 2) continue;
    throw InputError(fmt::format(
        "--lattice '{}': an extent of 1 is outside the limits; only a honeycomb may have it, in an open direction",
        format_shape(model).value()));
  }
}

void check_level(const Model& model) {
  if (!model.is_deformed()) return;
  if (!model.graph && model.shape.dimensions == 3)
    throw InputError("--q-level needs a lattice that lies in a surface; in three dimensions it would need a braiding");
  with_context("--q-level needs a lattice that lies in a surface, as in three dimensions it would need a braiding",
               [&] { return &model.lattice(); });
  if (model.charge_spin > model.level)
    throw InputError(
        fmt::format("--charge-spin is at most {} at --q-level {}", format_twice_spin(model.level), model.level));
}

/// Those of --charges, --polyakov and --flux-tube.
std::vector<Sector> sectors_with_charges(const Model& model) {
  std::vector<Sector> sectors;
  if (model.charges) sectors.push_back(model.sector());
  for (int distance = 1; distance <= std::max(model.polyakov, model.flux_tube); ++distance) {
    if (distance <= model.polyakov || distance == model.flux_tube) sectors.push_back(sector_at(model, distance));
  }
  return sectors;
}

std::string name_of(const Lattice& lattice, int site) {
  if (!lattice.tiling) return std::to_string(site);
  return fmt::format("{}", fmt::join(std::span(lattice.tiling->sites[site].cell).first(lattice.dimensions()), ","));
}

void check_places_of_charges(const Model& model) {
  const Lattice& lattice = model.lattice();
  const auto is_missing = [&](const Part& site) { return lattice.tiling && !lattice.tiling->sites.find(site); };
  if (model.charges && std::ranges::any_of(*model.charges, is_missing))
    throw InputError(fmt::format("--charges '{}': the lattice has no such site; docs/lattices.md draws its corners",
                                 format_charges(model).value()));
  if (!model.is_deformed()) return;
  for (const Sector& sector : sectors_with_charges(model)) {
    for (const Charge& charge : sector.charges) {
      if (lattice.is_on_an_edge(charge.site)) continue;
      throw InputError(
          fmt::format("with --q-level a charge must lie on an open edge, and the one at {} does not; a plaquette's "
                      "loop would have to cross its leg, which needs a braiding",
                      name_of(lattice, charge.site)));
    }
  }
}

void check_combination(const Model& model) {
  const bool has_a_pair = model.polyakov > 0 || model.flux_tube > 0;
  if (model.charges && has_a_pair)
    throw InputError(
        "--charges cannot go with --polyakov or --flux-tube, which place a pair of their own; it gives potential and "
        "flux_tube by itself");
  if (model.charge_spin > 1 && !model.charges && !has_a_pair)
    throw InputError("--charge-spin needs --charges, --polyakov or --flux-tube");
  if (model.quench_from && model.times.empty()) throw InputError("--quench-from needs the times of --evolve");
  if ((model.has_maps() || model.flux_tube > 0) && model.lattice().link_count() > kMostMappedLinks)
    throw InputError(
        fmt::format("with an open boundary, --charges or --flux-tube, a run maps every link, and the limit is {} links",
                    kMostMappedLinks));
}

void take_cutoffs(std::vector<double>& cutoffs, Model& model) {
  if (cutoffs.empty() && model.level > kMaxTwoJ)
    throw InputError(fmt::format("--cutoff is required above --q-level {}, as it is at most {}", kMaxTwoJ,
                                 format_twice_spin(kMaxTwoJ)));
  if (cutoffs.empty() && !model.is_deformed()) throw InputError("--cutoff is required, unless there is a --q-level");
  if (cutoffs.empty()) cutoffs = {model.level / 2.0};
  model.several_cutoffs = cutoffs.size() > 1;
  if (std::isinf(cutoffs.front())) {
    if (model.highest_top == 0) model.uncut = Uncut::kAll;
    return;
  }
  if (!model.has_foams())
    throw InputError("the run began with --cutoff none alone, so it cannot take another; give that its own --output");
  const int highest = static_cast<int>(2 * cutoffs[cutoffs.size() - (std::isinf(cutoffs.back()) ? 2 : 1)]);
  if (model.is_deformed() && highest > model.level)
    throw InputError(fmt::format("--cutoff is at most {} at --q-level {}, since no spin passes k / 2",
                                 format_twice_spin(model.level), model.level));
  if (model.highest_top > 0 && highest > model.highest_top) {
    throw InputError(
        fmt::format("the run began with cut-offs up to {}, so it cannot take a higher one; give that its own --output",
                    format_twice_spin(model.highest_top)));
  }
  model.highest_top = std::max(model.highest_top, highest);
}

constexpr double kLeeway = 1.001;

void check_coupling(const Model& model, const char* option, double g2) {
  const double usual = model.at({1, g2, 0}).usual_g2();
  if (usual * kLeeway < kLeastG2 || usual > kMostG2 * kLeeway)
    throw InputError(fmt::format(
        "{} {}: with these --coefficients it stands for g^2 = {:.3g}, which is outside the limits {} and {}", option,
        g2, usual, kLeastG2, kMostG2));
}

/// The limits of --g2 and --temperature are those of x and of the period, with the usual coefficients.
void check_range(const Model& model, const Settings& settings) {
  for (const double g2 : settings.couplings.at("g2")) check_coupling(model, "--g2", g2);
  if (model.quench_from) check_coupling(model, "--quench-from", *model.quench_from);
  for (const double temperature : settings.couplings.at("temperature")) {
    const double usual = temperature / model.coefficients.energy_scale();
    if (usual > 0 && (usual * kLeeway < 1 / kHottest || usual > kHottest * kLeeway))
      throw InputError(fmt::format(
          "--temperature {}: with these --coefficients it stands for {:.3g}, which is outside the limits {} and {}",
          temperature, usual, 1 / kHottest, kHottest));
  }
}

/// No plaquette can then act at that site, so H keeps the sides of its plaquettes. On an edge the outside fixes those.
bool is_saturated(const Lattice& lattice, const Charge& charge, int top) {
  return charge.two_j == lattice.legs_at(charge.site) * top &&
         !(lattice.dimensions() == 2 && lattice.is_on_an_edge(charge.site));
}

void check_room_for_the_flux(const Model& model, const Sector& sector, int top) {
  const Lattice& lattice = model.lattice();
  for (const Charge& charge : sector.charges) {
    if (!is_saturated(lattice, charge, top)) continue;
    throw InputError(
        fmt::format("at --cutoff {} the charge at {} holds all its links at the cut-off, which parts the states into "
                    "sets that no move joins; raise --cutoff, or use 'dualym exact'",
                    format_twice_spin(top), name_of(lattice, charge.site)));
  }
  SiteTable table(model.level);
  if (starting_state(lattice, sector, top, table, 0, 0).empty())
    throw InputError(
        fmt::format("at --cutoff {} no state was found whose links have room for the charges' flux; raise --cutoff, or "
                    "lower --charge-spin",
                    format_twice_spin(top)));
}

void refuse_the_options_of_exact(const Settings& settings) {
  for (const char* name : kOptionsOfExactAlone) {
    if (settings.theory->find_option(name)->format(settings))
      throw InputError(fmt::format("--{} is for 'dualym exact', as sampling in imaginary time cannot give it", name));
  }
}

void check_momenta(const Settings& settings) {
  const Model& model = model_of(settings.model);
  const auto refuse_if = [](bool is_so, std::string_view why) {
    if (is_so)
      throw InputError(
          fmt::format("--dispersion cannot be sampled {}; 'dualym exact' gives it on a small lattice", why));
  };
  refuse_if(model.sector().has_a_string(), "beside a string or a charge, whose low levels the plaquettes hardly reach");
  refuse_if(periods_of(model).cells() == 1,
            "on a graph or with no periodic direction, as nothing has a momentum there");
  refuse_if(settings.couplings.at("temperature").front() > 0, "at a temperature, so add 0 to --temperature");
  refuse_if(Channels::are_too_many(model),
            "on a lattice with so many operators; it takes up to six rows of squares between open edges, or a square "
            "torus of 64x64");
}

}  // namespace

void complete_model(Settings& settings) {
  Model& model = model_of(settings.model);
  check_extents(model);
  check_level(model);
  check_combination(model);
  check_places_of_charges(model);
  check_region(model);
  const bool is_new = model.highest_top == 0;  // which a stored run of foams has
  if (is_new && model.gap) model.gap_revision = kGapRevision;
  take_cutoffs(settings.couplings["cutoff"], model);
  check_range(model, settings);
}

void check_for_sampling(const Settings& settings) {
  const Model& model = model_of(settings.model);
  refuse_the_options_of_exact(settings);
  check_for_links(settings);
  if (model.dispersion) check_momenta(settings);
  if (model.charge_spin == 1) return;
  for (const Sector& sector : sectors_with_charges(model)) {
    for (const double cutoff : settings.couplings.at("cutoff"))
      check_room_for_the_flux(model, sector, static_cast<int>(2 * cutoff));
  }
}

}  // namespace dualym::hamiltonian
