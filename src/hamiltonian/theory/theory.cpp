#include "dualym/hamiltonian/theory/theory.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/samplers/algorithm.hpp"
#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"
#include "dualym/hamiltonian/space/long_string.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/theory/option_table.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr int kMostMapped = 20000;

void check_combination(const Model& model) {
  if (model.sector.charges && (model.polyakov > 0 || model.flux_tube > 0))
    throw InputError("--charges cannot go with --polyakov or --flux-tube, which place a pair of their own");
  if ((model.has_maps() || model.flux_tube > 0) && model.shape.cells() * model.shape.dimensions > kMostMapped)
    throw InputError(
        fmt::format("with an open boundary, --charges or --flux-tube, a run maps every link, and the limit is {} links",
                    kMostMapped));
}

void take_cutoffs(const std::vector<double>& cutoffs, Model& model) {
  const int highest = static_cast<int>(2 * cutoffs.back());
  if (model.highest_top > 0 && highest > model.highest_top) {
    throw InputError(
        fmt::format("the run began with cut-offs up to {}, so it cannot take a higher one; give that its own --output",
                    format_twice_spin(model.highest_top)));
  }
  model.highest_top = std::max(model.highest_top, highest);
  model.several_cutoffs = cutoffs.size() > 1;
}

/// Of the points at which so many sweeps clearly leave no sign.
std::optional<Note> note_on_the_sign(const Settings& settings) {
  constexpr double kSweepsToATarget = 1e6;
  constexpr double kSweepsInAnEpisode = 10;
  const Model& model = model_of(settings.model);
  const double sweeps =
      settings.sweeps > 0 ? static_cast<double>(settings.sweeps) * settings.replicas : kSweepsToATarget;
  std::vector<Couplings> lost = settings.points();
  std::erase_if(lost, [&](const Couplings& point) {
    const Setting setting(point);
    const double sign = expected_sign(model.shape, setting, first_times(model, setting)[kOfTheVacuum]);
    return sign > 0.2 || sign * std::sqrt(sweeps / kSweepsInAnEpisode) > 2;
  });
  if (lost.empty()) return {};
  constexpr std::size_t kMostNamed = 6;
  return Note{
      fmt::format("at {}{}, the sign will have no signal on this lattice, as measured in docs/hamiltonian.md; a "
                  "smaller lattice, a lower "
                  "--cutoff, a larger --g2 or a higher --temperature has more",
                  point_names(settings.theory->couplings, std::span(lost).first(std::min(kMostNamed, lost.size()))),
                  lost.size() > kMostNamed ? " and others" : "")};
}

class HamiltonianTheory final : public Theory {
 public:
  HamiltonianTheory() {
    name = "hamiltonian";
    implied_by = "g2";
    blank_model = widest_model();
    options = hamiltonian_options();
    required = {"lattice", "g2", "cutoff"};
    couplings = {"cutoff", "g2", "temperature"};
    algorithms = {&foam_algorithm()};
    preferred_targets = {"potential", "flux_tube_total", "plaquette"};
    empty_result_remedy = "it needs --polyakov 2 or more";
    first_csv_fields = {"theory", "lattice", "boundary", "charges", "winding", "cutoff", "g2", "temperature"};
    first_csv_scalars = {"energy", "energy_density", "electric", "plaquette", "sign", "heat_capacity"};
  }

  void complete(const GivenOptions& /*given*/, Settings& settings) const override {
    Model& model = model_of(settings.model);
    check_combination(model);
    take_cutoffs(settings.couplings.at("cutoff"), model);
    if (settings.target.result == "truncation_shift")
      throw InputError(
          "--target truncation_shift is a difference of two points; aim at energy_density, with an absolute "
          "--target-error");
  }

  std::vector<Note> review(const GivenOptions& /*given*/, const Settings& settings) const override {
    std::vector<Note> notes;
    if (const std::optional<Note> note = note_on_the_sign(settings)) notes.push_back(*note);
    if (const std::optional<Finding> string = long_string(model_of(settings.model)))
      notes.push_back({string->explanation()});
    return notes;
  }

  Description describe(const AnyModel& any) const override {
    const Model& model = model_of(any);
    std::string details = "Hamiltonian, " + format_boundary(model.shape);
    if (const OptionText charges = format_charges(model)) details += ", charges at " + *charges;
    if (const OptionText winding = format_winding(model)) details += ", flux round " + *winding;
    return {format_shape(model.shape), details};
  }

  Fields identify(const AnyModel& any, const Couplings& point) const override {
    const Model& model = model_of(any);
    return {{"theory", std::string(name)},
            {"lattice", format_shape(model.shape)},
            {"boundary", format_boundary(model.shape)},
            {"charges", format_charges(model).value_or(RunOption::kUnset)},
            {"winding", format_winding(model).value_or(RunOption::kUnset)},
            {"cutoff", point[0]},
            {"g2", point[1]},
            {"temperature", point[2]}};
  }

  NamedValues table_columns(const AnyModel& /*model*/) const override {
    return {{"energy", "energy"}, {"electric", "electric"}, {"plaquette", "plaquette"}};
  }
};

}  // namespace

const Theory& hamiltonian_theory() {
  static const HamiltonianTheory theory;
  return theory;
}

}  // namespace dualym::hamiltonian
