#include "dualym/hamiltonian/theory/uncut_checks.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <string_view>

#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/uncut/algorithm.hpp"

namespace dualym::hamiltonian {
namespace {

void check_algorithm(const Settings& settings) {
  const bool has_links = model_of(settings.model).has_links();
  if (has_links == (settings.algorithm == link_algorithm().name)) return;
  throw InputError(
      has_links ? "--cutoff none needs --algorithm links; if this run began with another, give none its own --output"
                : "--algorithm links needs --cutoff none");
}

void check_group_and_sector(const Model& model) {
  const auto refuse_if = [&](bool is_given, std::string_view what, std::string_view why) {
    if (!is_given) return;
    throw InputError(fmt::format(
        "--cutoff none cannot go with {}, as {}; the same run can with a finite cut-off, such as --cutoff {}", what,
        why, format_twice_spin(model.charge_spin)));
  };
  constexpr std::string_view kHasASign = "link variables would give that sector a sign problem";
  refuse_if(model.is_deformed(), "--q-level", "a deformed group has no link variables");
  refuse_if(model.windings != 0, "a flux that winds", kHasASign);
  refuse_if(model.charges.has_value(), "--charges",
            fmt::format("{}, though --polyakov gives the potential", kHasASign));
  refuse_if(model.flux_tube > 0, "--flux-tube", kHasASign);
  refuse_if(model.charge_spin > 1, "--charge-spin", "Wilson loops do not see gluons screen a charge");
  const auto& links = model.lattice().links;
  const auto free = std::ranges::find(links, 0, &Link::factor);
  refuse_if(free != links.end(), fmt::format("the link {}, which has no electric energy", free - links.begin()),
            "its variable could never move");
}

void check_gap(const Settings& settings) {
  const Model& model = model_of(settings.model);
  if (model.gap && !model.has_foams() && settings.couplings.at("temperature").front() > 0)
    throw InputError("with --cutoff none, --gap is measured in the ground state alone; add 0 to --temperature");
}

void check_windings(const Settings& settings) {
  const Model& model = model_of(settings.model);
  const std::vector<double>& temperatures = settings.couplings.at("temperature");
  if (model.has_links() && model.has_foams() && temperatures.back() > 0 && model.has_holes())
    throw InputError(
        "at a temperature, link variables give the trace over every flux that winds, and a finite cut-off one sector; "
        "make one run with --cutoff none --winding all, and another with the finite cut-offs");
  if (model.has_every_winding && model.has_foams() && model.has_holes())
    throw InputError(
        "--winding all is for --cutoff none and for 'dualym exact'; at a finite cut-off, a run samples one sector");
  if (model.has_links() && !model.has_every_winding && temperatures.back() > 0 && model.has_holes())
    throw InputError(
        "at a temperature, link variables give the trace over every flux that winds; say so with --winding all, or "
        "sample one sector with a finite --cutoff");
  const bool has_a_shorter_way = model.shape.periodic[0] && 2 * model.polyakov > model.shape.extents[0];
  if (model.has_every_winding && temperatures.front() == 0 && has_a_shorter_way)
    throw InputError(
        fmt::format("with --winding all, the ground state's --polyakov is at most {}, as a longer pair is joined the "
                    "other way round",
                    model.shape.extents[0] / 2));
}

}  // namespace

void check_for_links(const Settings& settings) {
  check_algorithm(settings);
  if (model_of(settings.model).has_links()) check_group_and_sector(model_of(settings.model));
  check_gap(settings);
  check_windings(settings);
}

}  // namespace dualym::hamiltonian
