#include "dualym/euclidean/theory/theory.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/theory_files.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"
#include "dualym/euclidean/files/result_files.hpp"
#include "dualym/euclidean/options/advice.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/options/option_table.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/conventional/link_update.hpp"
#include "dualym/euclidean/theory/adapter.hpp"

namespace dualym::euclidean {
namespace {

void check_gauge_file_options(const GivenOptions& given, const Parameters& own) {
  if (given.contains("save-to") ? !given.contains("save-every") : own.files.save_every > 0)
    throw InputError("--save-every and --save-to need each other");
  if (own.method.start == Start::kFile && own.files.start_from.empty())
    throw InputError("--start file needs --start-from");
  if (own.method.start != Start::kFile && !own.files.start_from.empty())
    throw InputError(given.at("start").origin + " " + format_start(own.method.start) + " cannot go with --start-from");
}

void verify_start_file(Parameters& own, const std::string& output, bool resuming) {
  Configurations& files = own.files;
  const GaugeContents contents = read_gauge_file(files.start_from, own.model.torus.extents);
  if (resuming && contents.crc != files.start_crc) {
    throw InputError(fmt::format("{} was started from other links than those of {}", in_quotes(output),
                                 in_quotes(files.start_from)));
  }
  files.start_crc = contents.crc;
  warn_if_unchecked(files.start_from, contents);
}

/// Once every chain has a checkpoint, the file serves only to add replicas.
void take_start_file(Parameters& own, const RunRecord& run, const std::string& output, bool resuming) {
  try {
    verify_start_file(own, output, resuming);
  } catch (const InputError&) {
    if (!std::ranges::all_of(run.chains, &ChainRecord::has_state)) throw;
    own.files.start_is_lost = true;
  }
}

void make_folder_for_links(const std::string& folder) {
  with_context("--save-to " + in_quotes(folder), [&] {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw InputError("it cannot be made: " + error.message());
    writable_target(folder + "/configuration");
  });
}

class EuclideanTheory final : public Theory {
 public:
  EuclideanTheory() {
    name = "euclidean";
    blank_model =
        Parameters{.model = {.torus = {{kMaxExtent, kMaxExtent, kMaxExtent, kMaxExtent}}}};  // any charges fit
    options = euclidean_options();
    required = {"lattice", "beta"};
    couplings = {"beta"};
    coupling_symbols = {{"beta", "\\beta"}};
    for (const TorusAlgorithm* own : torus_algorithms()) algorithms.push_back(&adapters_.emplace_back(*own));
    preferred_targets = {"potential", "wilson_loop", "flux_tube_total", "polyakov_map", "electric_flux"};
    empty_result_remedy = "it needs --polyakov 2 or more";
    first_csv_fields = {"lattice", "beta", "cutoff", "action"};
    first_csv_scalars = {"spin", "sign", "plaquette", "plain_plaquette", "twist", "unsigned_spin"};
  }

  const Algorithm& default_algorithm(const AnyModel& model) const override {
    return parse_algorithm(
        (parameters_of(model).model.charges.any() ? dual_summed_algorithm() : dual_algorithm()).name);
  }

  void complete(const GivenOptions& given, Settings& settings) const override {
    Parameters& own = parameters_of(settings.model);
    if (given.contains("start-from") && !given.contains("start")) own.method.start = Start::kFile;
    check_gauge_file_options(given, own);
    if (own.files.save_every == 0) own.files.save_to.clear();
  }

  std::vector<Note> review(const GivenOptions& given, const Settings& settings) const override {
    return advise(settings, given);
  }

  void prepare_files(Settings& settings, const RunRecord& run, bool resuming) const override {
    Parameters& own = parameters_of(settings.model);
    if (!own.files.start_from.empty()) take_start_file(own, run, settings.output, resuming);
    if (own.files.save_every > 0 && !settings.dry_run) make_folder_for_links(own.files.save_to);
  }

  std::string remedy_for_chains(const std::string& fewer) const override {
    return "ask for smaller charges" + fewer + ", or give --algorithm conventional, which has one ensemble";
  }

  Description describe(const AnyModel& any) const override {
    const Model& model = parameters_of(any).model;
    return {format_extents(model.torus.extents),
            fmt::format("{} action, cut-off {}", format_action(model.action), format_cutoff(model.cutoff))};
  }

  Fields identify(const AnyModel& any, const Couplings& point) const override {
    const Model& model = parameters_of(any).model;
    return {{"lattice", format_extents(model.torus.extents)},
            {"beta", beta_of(point)},
            {"cutoff", top_spin(model.cutoff)},
            {"action", format_action(model.action)}};
  }

  NamedValues table_columns(const AnyModel& model) const override {
    NamedValues columns{{"spin", "<j>"}, {kSign, "<sign>"}, {"plaquette", "plaquette"}};
    if (!is_uncut_wilson(parameters_of(model).model)) columns.emplace_back("plain_plaquette", "<tr U/2>");
    return columns;
  }

  const TheoryFiles& files() const override { return euclidean_files(); }

 private:
  std::deque<AlgorithmAdapter> adapters_;
};

}  // namespace

const Theory& euclidean_theory() {
  static const EuclideanTheory theory;
  return theory;
}

}  // namespace dualym::euclidean
