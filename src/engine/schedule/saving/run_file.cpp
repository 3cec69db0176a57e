#include "dualym/engine/schedule/saving/run_file.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <iterator>
#include <map>
#include <random>
#include <system_error>
#include <utility>

#include "dualym/engine/chain/revisions.hpp"
#include "dualym/engine/chain/target_status.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/schedule/saving/resuming.hpp"

namespace dualym {
namespace {

/// 53 bits, which any reader of JSON keeps exactly.
std::uint64_t drawn_seed() {
  std::random_device device;
  return (std::uint64_t{device()} << 32 | device()) >> 11;
}

bool finds_a_run(const Settings& asked) {
  std::error_code absent;
  return !asked.overwrite && std::filesystem::exists(asked.output, absent);
}

void check_chain_count(std::size_t chains, const Settings& settings) {
  if (chains <= kMaxChains) return;
  std::string fewer = settings.replicas > 1 ? ", fewer --replicas" : "";
  for (const auto& [name, values] : settings.couplings) {
    if (values.size() > 1) fewer += fmt::format(", fewer --{} values", name);
  }
  throw InputError(fmt::format(
      "{} values times ensembles times replicas make at least {} chains, over the limit of {} chains; {}",
      fmt::join(settings.theory->couplings, " times "), chains, kMaxChains, settings.theory->remedy_for_chains(fewer)));
}

/// It stops at the first point that is over the limit, since a recipe may take long to make.
void check_chain_counts(const RunRecord& run, const Settings& settings) {
  const Algorithm& algorithm = settings.chosen_algorithm();
  check_chain_count(settings.point_count() * algorithm.fewest_ensembles(settings.model) * settings.replicas, settings);
  const std::map<Couplings, Ensembles> stored = ensembles_of(run);
  std::size_t ensembles = 0;
  for (const Couplings& point : settings.points()) {
    const auto own = stored.find(run.own_point(point));
    ensembles += own != stored.end() ? own->second.size() : algorithm.recipe(settings.model, point).ensembles.size();
    check_chain_count(ensembles * settings.replicas, settings);
  }
}

}  // namespace

RunFile::RunFile(const Theories& theories, GivenOptions& given) {
  const Settings asked = parse_in_any_theory(theories, given);
  name_ = asked.output;
  if (!finds_a_run(asked)) make_settings(chosen_theory(theories, given), given);  // before waiting for a lock
  if (!asked.dry_run) lock_.emplace(name_);
  resuming_ = finds_a_run(asked);
  if (resuming_) resume(theories, given);

  const Settings settings = make_settings(chosen_theory(theories, given), given);
  if (!resuming_) run_ = new_run(settings, settings.seed ? *settings.seed : drawn_seed());
  check_target(settings.target);
  std::ranges::copy(settings.theory->review(given, settings), std::back_inserter(notes_));
  add_chains(settings);
  prepare_other_files(settings, given);
}

void RunFile::resume(const Theories& theories, GivenOptions& given) {
  try {
    read_and_adopt(theories, given);
  } catch (const UnreadableFile& error) {
    throw InputError(fmt::format("{}. It is left untouched", error.what()));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}. It is left untouched; choose another --output, or give --overwrite", error.what()));
  }
  stored_.emplace(name_, Hdf5File::Mode::kRead);
}

void RunFile::read_and_adopt(const Theories& theories, GivenOptions& given) {
  StoredRun stored = read_result(theories, name_);
  run_ = std::move(stored.run);
  states_ = std::move(stored.states);
  if (run_.design.is_exact())
    throw InputError(fmt::format("{} holds exact values, and cannot be resumed", in_quotes(name_)));
  if (run_.merged) throw InputError(fmt::format("{} was made by merge, and cannot be resumed", in_quotes(name_)));

  with_context("cannot resume " + in_quotes(name_), [&] {
    if (const Theory* stated = stated_theory(theories, given); stated != nullptr && stated != run_.theory)
      throw InputError(fmt::format("it was run with theory {}, not {}", run_.theory->name, stated->name));
    given[kTheoryOption] = {std::string(run_.theory->name), "the file's theory"};
    check_resumable(run_, given);
    const Algorithm* algorithm = with_context("its algorithm is " + in_quotes(run_.algorithm),
                                              [&] { return &run_.theory->parse_algorithm(run_.algorithm); });
    for (const std::string& text : adopt_samplers(run_, algorithm->design(run_.model))) notes_.push_back({text});
    take_stored_options(run_, name_, given);
  });
}

void RunFile::check_target(const Target& target) const {
  if (!target.steers() || Schema{run_.design.results()}.find(target.result) != nullptr) return;
  throw InputError(fmt::format("{} began without {}, so that cannot be its target", in_quotes(name_), target.result));
}

void RunFile::add_chains(const Settings& settings) {
  check_chain_counts(run_, settings);
  const std::size_t before = run_.chains.size();
  run_.grow(settings.chosen_algorithm(), settings.points(), settings.replicas);
  if (resuming_ && run_.chains.size() > before)
    notes_.push_back(
        {fmt::format("adding {} chains to the {} that the file has", run_.chains.size() - before, before)});
}

void RunFile::prepare_other_files(Settings settings, GivenOptions& given) {
  settings.theory->prepare_files(settings, run_, resuming_);
  for (const RunOption& option : settings.theory->options) {
    // The other ranks get a document's text, and so need not see its file.
    if (const OptionText text = option.whole(settings);
        text && (!option.is_for_users() || option.syntax == Syntax::kDocument))
      given[option.name] = {*text, option.name};
  }
  run_.model = model_beside(settings, name_);
}

void RunFile::check_writable() const {
  with_context("output " + in_quotes(name_), [&] { check_replaceable(writable_target(name_)); });
}

void RunFile::read_sites(const ChainId& chain, const TakePiece& take) {
  const StoredState& sites = states_.at(chain);
  check_crc(sites, read_pieces(*stored_, sites, take));
}

Bytes RunFile::read_bytes(const ChainId& chain) const { return dualym::read_bytes(*stored_, states_.at(chain)); }

void RunFile::begin_save() {
  const std::vector<Point> points = reduce(run_, algorithm_of(run_), {}, invocation_of(name_, run_));
  run_.complete = is_complete(run_, points);
  writer_.emplace(lock_->target(), run_, points);
}

void RunFile::copy_state(const ChainId& chain) {
  if (states_.at(chain).site_bytes == 0) return writer_->write_bytes(chain, read_bytes(chain));
  read_sites(chain, [&](const SiteRange& piece, auto bytes) { writer_->write_sites(chain, piece, bytes); });
}

void RunFile::finish_save() {
  stored_.reset();  // HDF5 would otherwise answer from its cache, and miss what a user has added since
  states_ = writer_->commit(resuming_ || saved_);
  writer_.reset();
  saved_ = true;
  stored_.emplace(lock_->target(), Hdf5File::Mode::kRead);
}

}  // namespace dualym
