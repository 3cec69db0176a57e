#include "dualym/engine/schedule/saving/checkpoints.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/schedule/saving/site_transfer.hpp"
#include "dualym/engine/schedule/stop.hpp"
#include "dualym/engine/store/theory_files.hpp"
#include "dualym/engine/support/clock.hpp"

namespace dualym {
namespace {

/// Today's design, less the observables that the root's file began without.
Design kept_design(const World& world, const Settings& settings, RunFile* file) {
  Design design = settings.chosen_algorithm().design(settings.model);
  for (Family& family : design.families) {
    std::vector<std::string> names;
    if (world.root() && file->run().design.has_family(family.name)) {
      for (const Observable& kept : file->run().design.family(family.name).schema.observables)
        names.push_back(kept.name);
    }
    world.broadcast(names);
    if (names.empty()) continue;
    const Schema measured = std::exchange(family.schema, {});
    for (const std::string& name : names) family.schema.observables.push_back(*measured.find(name));
  }
  return design;
}

bool starts_from_a_file(const Settings& settings) {
  return settings.chosen_algorithm().has_stored_start(options_of(settings, RunOption::kMethod, RunOption::kMethod));
}

}  // namespace

Checkpoints::Checkpoints(const World& world, const JobPlan& plan, RunFile* file)
    : world_(&world),
      plan_(&plan),
      file_(file),
      design_(kept_design(world, plan.settings, file)),
      has_stored_start_(starts_from_a_file(plan.settings)) {}

bool Checkpoints::build(const Placement& placement, const ChainSetup& setup, double stop_at, LocalChains& chains) {
  std::vector<ChainRecord> records = deal_records(placement);
  std::array<double, 1> interrupted{0};
  world_->together([&] {
    for (ChainRecord& record : records) {
      const std::int64_t alarm = stop_signal() != 0 || wall_seconds() >= stop_at ? 1 : 0;
      if (&record != records.data() && setup.team->summed(alarm) > 0) {
        interrupted[0] = 1;
        return;
      }
      const ChainId id = record.id;
      const Schema& kept = design_.family(record.family).schema;
      chains.try_emplace(id, plan_->settings.chosen_algorithm(), setup, std::move(record), &kept);
    }
  });
  world_->max(interrupted);
  return interrupted[0] == 0;
}

bool Checkpoints::load(const Placement& placement, const ChainSetup& setup, double stop_at, LocalChains& chains) {
  if (!build(placement, setup, stop_at, chains)) {
    std::erase_if(chains, [&](const auto& entry) { return placement.contains(entry.first); });
    return false;
  }
  for (const Held& chain : chains_to_move(placement, chains)) {
    if (!chain.record->has_state && !has_stored_start_) continue;
    chain.family->site_bytes > 0 ? load_sites(chain) : load_bytes(chain);
  }
  share_failure("read", "");
  for (auto& [id, chain] : chains) {
    if (placement.contains(id)) restore(chain);
  }
  return true;
}

void Checkpoints::save(const Placement& placement, LocalChains& chains) {
  gather_records(placement, chains);
  if (world_->root()) attempt([&] { file_->begin_save(); });
  for (const Held& chain : chains_to_move(placement, chains))
    chain.family->site_bytes > 0 ? save_sites(chain) : save_bytes(chain);
  if (world_->root()) {
    attempt([&] { finish_file(placement); });
    file_->abandon_save();
  }
  share_failure("write", ". Any earlier checkpoint is whole, and the same command resumes from it");
}

void Checkpoints::gather_records(const Placement& placement, LocalChains& chains) {
  for (auto& [id, chain] : chains) {
    chain.record().has_state = true;
    chain.record().state = chain.sampler().save_state();
  }
  for (const auto& [id, team] : placement) {
    const int leader = leader_of(team);
    if (world_->root() && leader == 0) {
      chains.at(id).record().discard = stored(id).discard;  // which the root alone decides
      stored(id) = chains.at(id).record();
    } else if (world_->root()) {
      world_->receive(leader, stored(id));
    } else if (leader == world_->rank()) {
      world_->send(0, chains.at(id).record());
    }
  }
}

void Checkpoints::note(const std::string& name, const std::string& value) {
  if (world_->root()) file_->run().execution[name] = value;
}

void Checkpoints::attempt(const std::function<void()>& step) {
  try {
    if (!failure_) step();
  } catch (const MessageError&) {
    throw;
  } catch (const std::exception& error) {
    failure_ = error.what();
  }
}

void Checkpoints::share_failure(const char* doing, const char* consolation) {
  world_->together([&] {
    if (!failure_) return;
    throw std::runtime_error(
        fmt::format("cannot {} {}: {}{}", doing, in_quotes(plan_->settings.output), *failure_, consolation));
  });
}

ChainRecord& Checkpoints::stored(const ChainId& id) {
  std::vector<ChainRecord>& all = file_->run().chains;
  if (numbers_.size() != all.size()) {  // replicas have been added
    for (std::size_t number = 0; number < all.size(); ++number) numbers_[all[number].id] = number;
  }
  return all[numbers_.at(id)];
}

std::vector<Checkpoints::Held> Checkpoints::chains_to_move(const Placement& placement, LocalChains& chains) {
  std::vector<Held> held;
  for (const auto& [id, team] : placement) {
    const bool is_local = chains.contains(id);
    if (!is_local && !world_->root()) continue;
    const ChainRecord& record = world_->root() ? stored(id) : chains.at(id).record();
    held.push_back({.record = &record,
                    .family = &design_.family(record.family),
                    .team = team,
                    .sampler = is_local ? &chains.at(id).sampler() : nullptr});
  }
  return held;
}

std::vector<SiteRange> Checkpoints::pieces_of(const Held& chain) const {
  const Settings& settings = plan_->settings;
  return site_pieces(settings.theory->files().site_shape(settings.model), chain.family->site_bytes);
}

std::vector<ChainRecord> Checkpoints::deal_records(const Placement& placement) {
  std::vector<ChainRecord> records;
  for (const auto& [id, team] : placement) {
    for (int rank = leader_of(team); rank < leader_of(team + 1); ++rank) {
      if (world_->root() && rank == 0) {
        records.push_back(stored(id));
      } else if (world_->root()) {
        world_->send(rank, stored(id));
      } else if (rank == world_->rank()) {
        world_->receive(0, records.emplace_back());
      }
    }
  }
  return records;
}

void Checkpoints::load_sites(const Held& chain) {
  SiteTransfer sites(*world_, *plan_, chain.team, chain.family->site_bytes, chain.sampler);
  std::size_t done = 0;
  const auto take = [&](const SiteRange& piece, std::span<const std::byte> bytes) {
    sites.scatter(piece, bytes);
    ++done;
    attempt([&] { sites.load(piece); });
  };
  if (world_->root()) {
    const Settings& settings = plan_->settings;
    attempt([&] {
      chain.record->has_state ? file_->read_sites(chain.record->id, take)
                              : settings.chosen_algorithm().read_start(settings.model, take);
    });
  }
  // These are the other ranks' calls, and those that the root still owes them after a failure.
  const std::vector<SiteRange> pieces = pieces_of(chain);
  while (done < pieces.size())
    take(pieces[done], Bytes(world_->root() ? pieces[done].count * chain.family->site_bytes : 0));
}

void Checkpoints::load_bytes(const Held& chain) {
  Bytes bytes;
  if (world_->root()) {
    attempt([&] { bytes = file_->read_bytes(chain.record->id); });
    for (int rank = std::max(1, leader_of(chain.team)); rank < leader_of(chain.team + 1); ++rank)
      world_->send(rank, bytes);
  } else {
    world_->receive(0, bytes);
  }
  if (chain.sampler != nullptr) attempt([&] { chain.sampler->load_bytes(bytes); });
}

void Checkpoints::restore(Chain& chain) const {
  if (chain.record().has_state) {
    chain.sampler().restore(chain.record().state);
  } else if (has_stored_start_) {
    chain.sampler().restore(chain.sampler().save_state());
  }
}

void Checkpoints::save_sites(const Held& chain) {
  SiteTransfer sites(*world_, *plan_, chain.team, chain.family->site_bytes, chain.sampler);
  for (const SiteRange& piece : pieces_of(chain)) {
    const std::span<const std::byte> bytes = sites.gather(piece);
    if (world_->root()) attempt([&] { file_->writer().write_sites(chain.record->id, piece, bytes); });
  }
}

void Checkpoints::save_bytes(const Held& chain) {
  const int leader = leader_of(chain.team);
  Bytes bytes;
  if (leader == world_->rank()) attempt([&] { bytes = chain.sampler->save_bytes(); });
  if (!world_->root()) {
    if (leader == world_->rank()) world_->send(0, bytes);
    return;
  }
  if (leader != 0) world_->receive(leader, bytes);
  attempt([&] { file_->writer().write_bytes(chain.record->id, bytes); });
}

void Checkpoints::finish_file(const Placement& placement) {
  for (const ChainRecord& chain : file_->run().chains) {
    if (chain.has_state && !placement.contains(chain.id)) file_->copy_state(chain.id);
  }
  file_->finish_save();
}

}  // namespace dualym
