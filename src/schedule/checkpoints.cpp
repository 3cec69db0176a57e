#include "dualym/schedule/checkpoints.hpp"

#include <spdlog/fmt/fmt.h>

#include "dualym/input/text.hpp"
#include "dualym/report/report.hpp"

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

const ChainRecord* Checkpoints::record(std::size_t number, LocalChains& chains) {
  if (world_->root()) return &file_->run().chains[number];
  return chains.contains(number) ? &chains.at(number).record() : nullptr;
}

SiteTransfer Checkpoints::transfer(std::size_t number, int team, LocalChains& chains) {
  return {*world_,
          settings_->model.torus,
          layout_,
          team,
          design_.family(record(number, chains)->family).site_bytes,
          chains.contains(number) ? &chains.at(number).sampler() : nullptr};
}

std::map<std::size_t, ChainRecord> Checkpoints::deal_records(const Placement& placement) const {
  std::map<std::size_t, ChainRecord> records;
  for (const auto& [number, team] : placement) {
    for (int rank = team * layout_.team_size(); rank < (team + 1) * layout_.team_size(); ++rank) {
      if (world_->root() && rank == 0) records[number] = file_->run().chains[number];
      if (world_->root() && rank != 0) world_->send(rank, file_->run().chains[number]);
      if (!world_->root() && rank == world_->rank()) world_->receive(0, records[number]);
    }
  }
  return records;
}

void Checkpoints::load_sites(std::size_t number, int team, LocalChains& chains) {
  const ChainRecord* chain = record(number, chains);
  if (chain == nullptr || !chain->has_state) return;
  const int site_bytes = design_.family(chain->family).site_bytes;
  const std::vector<Box> pieces = site_pieces(settings_->model.torus, site_bytes);
  SiteTransfer sites = transfer(number, team, chains);
  std::size_t done = 0;
  const auto take = [&](const Box& piece, std::span<const std::byte> bytes) {
    sites.scatter(piece, bytes);
    ++done;
    attempt([&] { sites.load(piece); });
  };
  if (world_->root()) attempt([&] { file_->read_sites(chain->id, take); });
  // These are the other ranks' calls, and those that the root still owes them after a failure.
  while (done < pieces.size()) take(pieces[done], Bytes(world_->root() ? volume(pieces[done].size) * site_bytes : 0));
}

void Checkpoints::load(const Placement& placement, SamplerSetup setup, LocalChains& chains) {
  std::map<std::size_t, ChainRecord> records = deal_records(placement);
  world_->together([&] {
    for (auto& [number, chain] : records) {
      setup.id = chain.id;
      const Schema& kept = design_.family(chain.family).schema;
      chains.try_emplace(number, settings_->algorithm(), setup, std::move(chain), &kept);
    }
  });
  for (const auto& [number, team] : placement) load_sites(number, team, chains);
  share_failure("read", "");
  for (auto& [number, chain] : chains) {
    if (chain.record().has_state) chain.sampler().restore(chain.record().state);
  }
}

void Checkpoints::gather_records(const Placement& placement, LocalChains& chains) {
  for (auto& [number, chain] : chains) {
    chain.record().has_state = true;
    chain.record().state = chain.sampler().save_state();
  }
  for (const auto& [number, team] : placement) {
    const int leader = team * layout_.team_size();
    if (world_->root() && leader == 0) file_->run().chains[number] = chains.at(number).record();
    if (world_->root() && leader != 0) world_->receive(leader, file_->run().chains[number]);
    if (!world_->root() && leader == world_->rank()) world_->send(0, chains.at(number).record());
  }
}

void Checkpoints::save(const Placement& placement, LocalChains& chains) {
  gather_records(placement, chains);
  if (world_->root()) attempt([&] { file_->begin_save(); });
  for (const auto& [number, team] : placement) {
    const ChainRecord* chain = record(number, chains);
    if (chain == nullptr) continue;
    SiteTransfer sites = transfer(number, team, chains);
    for (const Box& piece : site_pieces(settings_->model.torus, design_.family(chain->family).site_bytes)) {
      const std::span<const std::byte> bytes = sites.gather(piece);
      if (world_->root()) attempt([&] { file_->write_sites(chain->id, piece, bytes); });
    }
  }
  if (world_->root()) {
    attempt([&] {
      for (std::size_t number = 0; number < file_->run().chains.size(); ++number) {
        const ChainRecord& chain = file_->run().chains[number];
        if (placement.contains(number) || !chain.has_state) continue;
        file_->read_sites(chain.id, [&](const Box& piece, auto bytes) { file_->write_sites(chain.id, piece, bytes); });
      }
      file_->finish_save();
    });
    file_->abandon_save();
  }
  share_failure("write", ". Any earlier checkpoint is whole, and the same command resumes from it");
}

}  // namespace dualym
