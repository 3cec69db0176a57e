#include "dualym/engine/schedule/checkpoints.hpp"

#include <spdlog/fmt/fmt.h>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/report/report.hpp"

namespace dualym {

Checkpoints::Checkpoints(const World& world, const Settings& settings, const Layout& layout, RunFile* file)
    : world_(&world),
      settings_(&settings),
      layout_(layout),
      file_(file),
      design_(settings.algorithm().design(settings.model)) {
  std::vector<std::string> kept;
  if (world.root()) {
    for (const Family& family : file->run().design.families) {
      kept.push_back(family.name + " " + joined(family.schema.observables, " ", &Observable::name));
    }
  }
  world.broadcast(kept);
  for (const std::string& line : kept) {
    const std::vector<std::string> names = words(line, " ");
    Schema& schema = std::ranges::find(design_.families, names.front(), &Family::name)->schema;
    Schema stored;
    for (const std::string& name : std::span(names).subspan(1)) stored.observables.push_back(*schema.find(name));
    schema = stored;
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
        fmt::format("cannot {} {}: {}{}", doing, in_quotes(settings_->output), *failure_, consolation));
  });
}

ChainRecord& Checkpoints::stored(const ChainId& id) {
  std::vector<ChainRecord>& all = file_->run().chains;
  if (numbers_.size() != all.size()) {  // replicas have been added
    for (std::size_t number = 0; number < all.size(); ++number) numbers_[all[number].id] = number;
  }
  return all[numbers_.at(id)];
}

const ChainRecord* Checkpoints::record(const ChainId& id, LocalChains& chains) {
  if (world_->root()) return &stored(id);
  return chains.contains(id) ? &chains.at(id).record() : nullptr;
}

SiteTransfer Checkpoints::transfer(const ChainId& id, int team, LocalChains& chains) {
  return {*world_,
          settings_->model.torus,
          layout_,
          team,
          design_.family(record(id, chains)->family).site_bytes,
          chains.contains(id) ? &chains.at(id).sampler() : nullptr};
}

std::vector<ChainRecord> Checkpoints::deal_records(const Placement& placement) {
  std::vector<ChainRecord> records;
  for (const auto& [id, team] : placement) {
    for (int rank = team * layout_.team_size(); rank < (team + 1) * layout_.team_size(); ++rank) {
      if (world_->root() && rank == 0) records.push_back(stored(id));
      if (world_->root() && rank != 0) world_->send(rank, stored(id));
      if (!world_->root() && rank == world_->rank()) world_->receive(0, records.emplace_back());
    }
  }
  return records;
}

void Checkpoints::load_sites(const ChainId& id, int team, LocalChains& chains) {
  const ChainRecord* chain = record(id, chains);
  if (chain == nullptr || (!chain->has_state && settings_->method.start != Start::kFile)) return;
  const int site_bytes = design_.family(chain->family).site_bytes;
  const std::vector<Box> pieces = site_pieces(settings_->model.torus, site_bytes);
  SiteTransfer sites = transfer(id, team, chains);
  std::size_t done = 0;
  const auto take = [&](const Box& piece, std::span<const std::byte> bytes) {
    sites.scatter(piece, bytes);
    ++done;
    attempt([&] { sites.load(piece); });
  };
  if (world_->root()) attempt([&] { chain->has_state ? file_->read_sites(chain->id, take) : file_->read_start(take); });
  // These are the other ranks' calls, and those that the root still owes them after a failure.
  while (done < pieces.size()) take(pieces[done], Bytes(world_->root() ? volume(pieces[done].size) * site_bytes : 0));
}

void Checkpoints::load(const Placement& placement, SamplerSetup setup, LocalChains& chains) {
  std::vector<ChainRecord> records = deal_records(placement);
  world_->together([&] {
    for (ChainRecord& chain : records) {
      setup.id = chain.id;
      const Schema& kept = design_.family(chain.family).schema;
      chains.try_emplace(setup.id, settings_->algorithm(), setup, std::move(chain), &kept);
    }
  });
  for (const auto& [id, team] : placement) load_sites(id, team, chains);
  share_failure("read", "");
  for (auto& [id, chain] : chains) {
    if (!placement.contains(id)) continue;
    if (chain.record().has_state) {
      chain.sampler().restore(chain.record().state);
    } else if (settings_->method.start == Start::kFile) {
      chain.sampler().restore(chain.sampler().save_state());
    }
  }
}

void Checkpoints::gather_records(const Placement& placement, LocalChains& chains) {
  for (auto& [id, chain] : chains) {
    chain.record().has_state = true;
    chain.record().state = chain.sampler().save_state();
  }
  for (const auto& [id, team] : placement) {
    const int leader = team * layout_.team_size();
    if (world_->root() && leader == 0) {
      chains.at(id).record().discard = stored(id).discard;  // which the root alone decides
      stored(id) = chains.at(id).record();
    }
    if (world_->root() && leader != 0) world_->receive(leader, stored(id));
    if (!world_->root() && leader == world_->rank()) world_->send(0, chains.at(id).record());
  }
}

void Checkpoints::save(const Placement& placement, LocalChains& chains) {
  gather_records(placement, chains);
  if (world_->root()) attempt([&] { file_->begin_save(); });
  for (const auto& [id, team] : placement) {
    const ChainRecord* chain = record(id, chains);
    if (chain == nullptr) continue;
    SiteTransfer sites = transfer(id, team, chains);
    for (const Box& piece : site_pieces(settings_->model.torus, design_.family(chain->family).site_bytes)) {
      const std::span<const std::byte> bytes = sites.gather(piece);
      if (world_->root()) attempt([&] { file_->write_sites(chain->id, piece, bytes); });
    }
  }
  if (world_->root()) {
    attempt([&] {
      for (const ChainRecord& chain : file_->run().chains) {
        if (placement.contains(chain.id) || !chain.has_state) continue;
        file_->read_sites(chain.id, [&](const Box& piece, auto bytes) { file_->write_sites(chain.id, piece, bytes); });
      }
      file_->finish_save();
    });
    file_->abandon_save();
  }
  share_failure("write", ". Any earlier checkpoint is whole, and the same command resumes from it");
}

}  // namespace dualym
