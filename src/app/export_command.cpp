#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/own_inputs.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"
#include "dualym/euclidean/files/saved_links.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/options/option_table.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/parameters.hpp"

namespace dualym {

using namespace euclidean;

namespace {

GaugeFormat format_by_suffix(const std::string& name) {
  for (std::size_t k = 0; k < kGaugeFormatNames.size(); ++k) {
    if (normalise(name).ends_with(fmt::format(".{}", kGaugeFormatNames[k]))) return static_cast<GaugeFormat>(k);
  }
  throw InputError("--output " + in_quotes(name) + " must end in .nersc or .ildg");
}

const ChainRecord& chosen_chain(const RunRecord& run, const CommandLine& line) {
  if (run.algorithm != conventional_algorithm().name)
    throw InputError("it holds spin foams, not links; those need --algorithm conventional");
  if (run.merged) throw InputError("it was made by merge, and has no checkpoint");
  const std::vector<double> betas = distinct_values(run.points(), 0);
  const Couplings point = run.own_point({line.parsed("beta", fmt::to_string(betas.front()), parse_beta)});
  if (!run.formulas.contains(point) || (betas.size() > 1 && !line.flags.contains("beta")))
    throw InputError(fmt::format("it has beta {}; choose one with --beta", fmt::join(betas, ", ")));
  const auto replica = line.parsed("replica", "0", [](auto text) { return parse_count(text, 0, kMaxReplicas); });
  const auto found =
      std::ranges::find(run.chains, ChainId{run.seed, point, static_cast<int>(replica)}, &ChainRecord::id);
  if (found == run.chains.end()) {
    const auto count =
        std::ranges::count(run.chains, point, [](const ChainRecord& chain) { return chain.id.couplings; });
    throw InputError(fmt::format("it has no replica {}; they run from 0 to {}", replica, count - 1));
  }
  if (!found->has_state) throw InputError("that chain has no checkpoint yet");
  return *found;
}

}  // namespace

int export_command(const Theories& theories, const Arguments& arguments) {
  const auto line = parse_command_line(arguments,
                                       "Usage: dualym export RESULT --output FILE [options]\n\n"
                                       "Writes one chain's links from the checkpoint of a conventional run.\n",
                                       {{"output", "FILE", "its suffix, .nersc or .ildg, picks the format (required)"},
                                        {"beta", "B", "needed if the run has several"},
                                        {"replica", "N", "counted from 0 (default: 0)"},
                                        {"overwrite", "", "replace an existing FILE"}});
  if (!line) return 0;
  if (line->files.size() != 1) throw InputError("export needs one result file");
  const std::string& source = line->files[0];
  const std::string& output = line->required("output");
  const GaugeFormat format = format_by_suffix(output);
  const StoredRun stored = read_result(theories, source);
  const Hdf5File file(source, Hdf5File::Mode::kRead);
  const RunRecord& run = stored.run;
  const ChainRecord chain = with_context("file " + in_quotes(source), [&] { return chosen_chain(run, *line); });
  check_not_an_input(output, line->files);
  const OutputLock lock(output);
  check_new_output(lock.target(), output, line->flags.contains("overwrite"));
  if (chain.sweeps_done < chain.thermalization)
    spdlog::warn("this chain has made {} of its {} sweeps of thermalization", chain.sweeps_done, chain.thermalization);
  try {
    const Parameters& own = parameters_of(run.model);
    GaugeWriter writer(lock.target(), format,
                       {own.model.torus.extents, ensemble_label(own, chain), chain.bins.sweeps()});
    const StoredState& sites = stored.states.at(chain.id);
    const auto write = [&](const SiteRange& /*piece*/, std::span<const std::byte> bytes) { writer.write(bytes); };
    if (read_pieces(file, sites, write) != sites.crc)
      throw std::runtime_error("the run saved a new checkpoint meanwhile; the same command takes that one");
    writer.commit(true);
  } catch (const std::exception& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", in_quotes(output), error.what()));
  }
  return 0;
}

}  // namespace dualym
