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
#include "dualym/engine/store/theory_files.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/samplers/algorithm.hpp"
#include "dualym/hamiltonian/samplers/order_parameter.hpp"
#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/samplers/scales.hpp"
#include "dualym/hamiltonian/samplers/spectrum/gap.hpp"
#include "dualym/hamiltonian/space/long_string.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/theory/graph_file.hpp"
#include "dualym/hamiltonian/theory/model_checks.hpp"
#include "dualym/hamiltonian/theory/model_values.hpp"
#include "dualym/hamiltonian/theory/option_table.hpp"
#include "dualym/hamiltonian/uncut/algorithm.hpp"

namespace dualym::hamiltonian {
namespace {

class HamiltonianFiles final : public TheoryFiles {
 public:
  // A reader of format 4 would pass over the later options, and take the file for another model.
  std::int64_t format_version_for(const AnyModel& any) const override {
    const Model& model = model_of(any);
    return model.is_plain() && model.has_few_gap_operators() && !model.dispersion ? format_version() : 5;
  }
};

std::string place_of(const Model& model) {
  if (model.graph) return "the graph " + fingerprint_of(model.graph->graph);
  return format_shape(model).value() +
         (model.geometry == Geometry::kSquare ? "" : " " + format_geometry(model).value());
}

std::string details_of(const Model& model) {
  std::string details = "Hamiltonian";
  if (const OptionText boundary = format_boundary(model)) details += ", " + *boundary;
  if (model.is_deformed()) details += fmt::format(", level {}", model.level);
  if (model.coefficients != Coefficients{}) details += ", coefficients " + format_coefficients(model).value();
  if (const OptionText charges = format_charges(model)) details += ", charges at " + *charges;
  if (model.charge_spin > 1) details += ", charges of spin " + format_twice_spin(model.charge_spin);
  if (model.has_every_winding) return details + ", every winding";
  if (const OptionText winding = format_winding(model)) details += ", flux round " + *winding;
  return details;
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
    const Setting setting = model.at(point);
    if (setting.is_uncut()) return true;
    const double sign = expected_sign(model, setting, first_times(model, setting)[kOfTheVacuum]);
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
    stand_ins = {{"lattice", "graph"}, {"cutoff", "q-level"}};
    couplings = {"cutoff", "g2", "temperature"};
    coupling_symbols = {{"cutoff", "j_\\mathrm{max}"}, {"g2", "g^2"}, {"temperature", "T"}};
    algorithms = {&foam_algorithm(), &link_algorithm()};
    preferred_targets = {"potential", "flux_tube_total", "plaquette"};
    empty_result_remedy = "it needs --polyakov 2 or more";
    first_csv_fields = {"theory", "lattice", "boundary", "charges", "winding", "cutoff", "g2", "temperature"};
    first_csv_scalars = {"energy", "energy_density", "electric", "plaquette", "sign", "heat_capacity"};
    last_csv_fields = {"geometry", "graph", "q_level", "coefficients", "charge_spin"};
    last_csv_scalars = {OrderParameter::kCumulant, "plaquette_shift", "gap_shift",       kSpectralGap,
                        "entanglement_entropy",    "renyi_entropy",   "extended_entropy"};
  }

  const Algorithm& default_algorithm(const AnyModel& model) const override {
    return model_of(model).has_links() ? link_algorithm() : foam_algorithm();
  }

  bool comes_unasked(const AnyModel& model, const std::string& result) const override {
    return model_of(model).charges && result != "plaquette";
  }

  void complete(const GivenOptions& /*given*/, Settings& settings) const override {
    complete_model(settings);
    for (const Observable& result : further_results(model_of(settings.model))) {
      if (result.name != settings.target.result || result.shift_of.empty()) continue;
      throw InputError(
          fmt::format("--target {} is a difference of two points; aim at {}, with an absolute --target-error",
                      result.name, result.shift_of));
    }
  }

  // A pool keeps only what both measure. The foams' errors and warnings rest on series that links alone lack.
  void prepare_to_pool(RunRecord& first, RunRecord& other) const override {
    if (model_of(first.model).has_foams() != model_of(other.model).has_foams())
      throw InputError(
          "one run has --cutoff none alone, and the other has finite cut-offs too; make every part with the same "
          "--cutoff");
    if (model_of(first.model).gap_revision == model_of(other.model).gap_revision) return;
    drop_further_gap_operators(model_of(first.model).has_few_gap_operators() ? other : first);
  }

  std::vector<Note> review(const GivenOptions& /*given*/, const Settings& settings) const override {
    check_for_sampling(settings);
    std::vector<Note> notes;
    if (const std::optional<Note> note = note_on_the_sign(settings)) notes.push_back(*note);
    if (const std::optional<Finding> string = long_string(model_of(settings.model)))
      notes.push_back({string->explanation()});
    return notes;
  }

  Description describe(const AnyModel& model) const override {
    return {place_of(model_of(model)), details_of(model_of(model))};
  }

  Fields identify(const AnyModel& any, const Couplings& point) const override {
    const Model& model = model_of(any);
    const auto shown = [](const OptionText& text) { return text.value_or(RunOption::kUnset); };
    return {{"theory", std::string(name)},
            {"lattice", shown(format_shape(model))},
            {"boundary", shown(format_boundary(model))},
            {"charges", shown(format_charges(model))},
            {"winding", shown(format_winding(model))},
            {"cutoff", point[0]},
            {"g2", point[1]},
            {"temperature", point[2]},
            {"geometry", shown(format_geometry(model))},
            {"graph", model.graph ? fingerprint_of(model.graph->graph) : RunOption::kUnset},
            {"q_level", std::int64_t{model.level}},
            {"coefficients", shown(format_coefficients(model))},
            {"charge_spin", model.charge_spin / 2.0}};
  }

  const TheoryFiles& files() const override {
    static const HamiltonianFiles own;
    return own;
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
