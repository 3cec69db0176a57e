#include "dualym/engine/schedule/run_file.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <random>
#include <set>

#include "dualym/engine/chain/standing.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym {
namespace {

/// 53 bits, which any reader of JSON keeps exactly.
std::uint64_t drawn_seed() {
  std::random_device device;
  return (std::uint64_t{device()} << 32 | device()) >> 11;
}

/// With the relative paths, which started from one folder, starting from another.
Configurations rebased(Configurations files, const std::filesystem::path& from, const std::filesystem::path& to) {
  for (std::string* path : {&files.start_from, &files.save_to}) {
    if (!path->empty() && std::filesystem::path(*path).is_relative()) *path = proximate(from / *path, to).string();
  }
  return files;
}

std::filesystem::path folder_of(const std::string& file) { return std::filesystem::absolute(file).parent_path(); }

/// Each loop has a rung of its own, so their number is a bound that needs no ladder to be built.
std::size_t fewest_ensembles(const Settings& settings) {
  const Charges& charges = settings.model.charges;
  return settings.method.algorithm == dual_summed_algorithm().name
             ? 1 + std::size_t{1} * charges.loop_r * charges.loop_t
             : 1;
}

void check_chain_count(std::size_t chains, const Settings& settings) {
  if (chains <= kMaxChains) return;
  throw InputError(
      fmt::format("beta values times ensembles times replicas make at least {} chains, over the limit of {} chains; "
                  "ask for smaller "
                  "charges{}{}, or give --algorithm conventional, which has one ensemble",
                  chains, kMaxChains, settings.replicas > 1 ? ", fewer --replicas" : "",
                  settings.betas.size() > 1 ? ", fewer --beta values" : ""));
}

void check_resumable(const RunRecord& run, const GivenOptions& given) {
  const Settings asked = parse_options(given);
  const NamedValues stored = options_of(settings_of(run), RunOption::kTheory, RunOption::kChains);
  const NamedValues wanted = options_of(asked, RunOption::kTheory, RunOption::kChains);
  for (std::size_t k = 0; k < stored.size(); ++k) {
    if (!given.contains(stored[k].first) || stored[k] == wanted[k]) continue;
    throw InputError(fmt::format("it was run with {} {}, not {}", stored[k].first, stored[k].second, wanted[k].second));
  }
  const auto listed = [&](double beta) {
    return std::ranges::any_of(asked.betas, [&](double other) { return same_beta(beta, other); });
  };
  if (given.contains("beta") && !std::ranges::all_of(run.betas(), listed)) {
    throw InputError(fmt::format("it was run with beta {}, not {}; chains are never dropped, so list those too",
                                 fmt::join(run.betas(), ","), fmt::join(asked.betas, ",")));
  }
  if (given.contains("replicas") && asked.replicas < run.replicas) {
    throw InputError(
        fmt::format("it was run with replicas {}, not {}; chains are never dropped", run.replicas, asked.replicas));
  }
}

}  // namespace

RunFile::RunFile(GivenOptions& given) {
  const Settings asked = parse_options(given);
  name_ = asked.output;
  std::error_code absent;
  if (asked.overwrite || !std::filesystem::exists(name_, absent)) make_settings(given);  // before waiting for a lock
  if (!asked.dry_run) lock_.emplace(name_);
  resuming_ = !asked.overwrite && std::filesystem::exists(name_, absent);
  if (resuming_) {
    try {
      resume(given);
    } catch (const UnreadableFile& error) {
      throw InputError(fmt::format("{}. It is left untouched", error.what()));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}. It is left untouched; choose another --output, or give --overwrite", error.what()));
    }
  }
  const Settings settings = make_settings(given);
  if (!resuming_) {
    run_ = {settings.model, settings.method, settings.sweeps, 0, settings.seed ? *settings.seed : drawn_seed()};
    run_.design = settings.algorithm().design(settings.model);
  }
  if (settings.target.steers() && Schema{run_.design.results()}.find(settings.target.result) == nullptr) {
    throw InputError(
        fmt::format("{} began without {}, so that cannot be its target", in_quotes(name_), settings.target.result));
  }
  if (!given.contains("cutoff") && settings.model.action == Action::kWilson &&
      settings.method.algorithm == conventional_algorithm().name) {
    notes_.emplace_back(
        "the Wilson action is cut off at spin 1, which is the default; give --cutoff none for the usual, uncut action");
  }
  if (const auto review = settings.algorithm().review) {
    for (const std::string& note : review(settings.model, settings.method, settings.betas)) notes_.push_back(note);
  }
  advice_ = advise(settings, given);
  add_chains(settings);
  take_configurations(settings);
}

void RunFile::take_configurations(const Settings& settings) {
  Configurations files = settings.configurations;
  files.start_crc = run_.configurations.start_crc;
  start_from_ = files.start_from;
  std::error_code error;
  if (!start_from_.empty() &&
      (!std::ranges::all_of(run_.chains, &ChainRecord::has_state) || std::filesystem::exists(start_from_, error))) {
    const std::uint32_t crc = read_gauge_file(start_from_, run_.model.torus.extents).crc;
    if (resuming_ && crc != files.start_crc)
      throw InputError(
          fmt::format("{} was started from other links than those of {}", in_quotes(name_), in_quotes(start_from_)));
    files.start_crc = crc;
  }
  if (files.save_every == 0) files.save_to.clear();
  if (files.save_every > 0 && !settings.dry_run) {
    with_context("--save-to " + in_quotes(files.save_to), [&] {
      if (std::filesystem::create_directories(files.save_to, error); error)
        throw InputError("it cannot be made: " + error.message());
      writable_target(files.save_to + "/configuration");
    });
  }
  run_.configurations = rebased(files, std::filesystem::current_path(), folder_of(name_));
}

void RunFile::read_start(const TakePiece& take) const {
  if (read_gauge_file(start_from_, run_.model.torus.extents, take).crc != run_.configurations.start_crc)
    throw std::runtime_error(in_quotes(start_from_) + " has changed since the run began");
}

void RunFile::resume(GivenOptions& given) {
  StoredRun stored = read_result(name_);
  run_ = std::move(stored.run);
  sites_ = std::move(stored.sites);
  if (run_.merged) throw InputError(fmt::format("{} was made by merge, and cannot be resumed", in_quotes(name_)));
  with_context("cannot resume " + in_quotes(name_), [&] {
    check_resumable(run_, given);
    const Algorithm& algorithm = with_context("its algorithm is " + in_quotes(run_.method.algorithm),
                                              [&] { return std::cref(parse_algorithm(run_.method.algorithm)); });
    notes_ = run_.adopt(algorithm.design(run_.model));
    // A new target is not held to the last job's sweeps, nor to the error of another result.
    const Settings asked = parse_options(given);
    std::set<std::string> dropped;
    if (ends_by_itself(asked)) dropped.insert("sweeps");
    if (given.contains("target")) dropped.insert("target-error");
    if (given.contains("target-error") && !asked.target.stops()) dropped.insert("target");
    Settings own = settings_of(run_);
    own.configurations = rebased(own.configurations, folder_of(name_), std::filesystem::current_path());
    for (const auto& [name, value] : options_of(own, RunOption::kTheory, RunOption::kExtent)) {
      if (dropped.contains(name)) continue;
      if (takes_option(algorithm, name) && (value != "none" || name == "cutoff"))
        given.emplace(name, Given{value, "the file's " + name});
    }
  });
  stored_.emplace(name_, Hdf5File::Mode::kRead);
}

void RunFile::add_chains(const Settings& settings) {
  std::map<double, std::size_t> ensembles;
  for (const ChainRecord& chain : run_.chains) ensembles[chain.id.beta] += chain.id.replica == 0 ? 1 : 0;
  check_chain_count(settings.betas.size() * fewest_ensembles(settings) * settings.replicas, settings);
  std::size_t chains = 0;
  for (const double beta : settings.betas) {
    const std::size_t stored = ensembles[run_.own_beta(beta)];
    chains +=
        (stored > 0 ? stored : settings.algorithm().recipe(settings.model, beta).ensembles.size()) * settings.replicas;
    check_chain_count(chains, settings);
  }
  const std::size_t before = run_.chains.size();
  run_.grow(settings.algorithm(), settings.betas, settings.replicas);
  if (resuming_ && run_.chains.size() > before) {
    notes_.push_back(fmt::format("adding {} chains to the {} that the file has", run_.chains.size() - before, before));
  }
}

void RunFile::check_writable() const {
  with_context("output " + in_quotes(name_), [&] { check_replaceable(writable_target(name_)); });
}

void RunFile::read_sites(const ChainId& chain, const TakePiece& take) {
  const StoredSites& sites = sites_.at(chain);
  check_site_crc(sites, read_pieces(*stored_, run_.model.torus, sites, take));
}

void RunFile::begin_save() {
  const std::vector<Point> points =
      reduce(run_, &parse_algorithm(run_.method.algorithm), {}, invocation_of(name_, run_));
  run_.complete = is_complete(run_, points);
  writer_.emplace(lock_->target(), run_, points);
}

void RunFile::finish_save() {
  stored_.reset();  // HDF5 would otherwise answer from its cache, and miss what a user has added since
  sites_ = writer_->commit(resuming_ || saved_);
  writer_.reset();
  saved_ = true;
  stored_.emplace(lock_->target(), Hdf5File::Mode::kRead);
}

}  // namespace dualym
