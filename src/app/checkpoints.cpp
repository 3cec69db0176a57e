#include "dualym/app/checkpoints.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <random>

#include "dualym/io/text.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {
namespace {

/// Cuts a box into layers, and those into planes, until each piece is a few megabytes.
template <class Visit>
void cut_into_pieces(const Box& box, std::size_t site_bytes, Visit visit) {
  constexpr std::int64_t kPieceBytes = 2 << 20;
  const auto fits = [&](const Box& part) {
    return volume(part.size) * static_cast<std::int64_t>(site_bytes) <= kPieceBytes;
  };
  if (fits(box)) return visit(box);
  for (int x3 = box.lower[3]; x3 < box.upper(3); ++x3) {
    const Box layer = box.layer(3, x3);
    if (fits(layer)) {
      visit(layer);
    } else {
      for (int x2 = box.lower[2]; x2 < box.upper(2); ++x2) visit(layer.layer(2, x2));
    }
  }
}

RunRecord fresh_run(const Settings& settings, std::uint64_t seed) {
  RunRecord run{settings.model, settings.method, settings.sweeps, settings.replicas, seed};
  for (const double beta : settings.betas) {
    for (int replica = 0; replica < settings.replicas; ++replica) run.chains.push_back({.id = {seed, beta, replica}});
  }
  return run;
}

/// 53 bits, which any reader of JSON keeps exactly.
std::uint64_t drawn_seed() {
  std::random_device device;
  return (std::uint64_t{device()} << 32 | device()) >> 11;
}

}  // namespace

Checkpoints::Checkpoints(const World& world, const Settings& settings)
    : world_(&world),
      name_(settings.output),
      torus_(settings.model.torus),
      site_bytes_(traits(settings.method.algorithm).stored_bytes) {
  world.on_root([&] { open(settings); });
}

void Checkpoints::open(const Settings& settings) {
  if (!settings.dry_run) lock_.emplace(name_);
  std::error_code absent;
  const bool present = std::filesystem::exists(name_, absent);
  resuming_ = present && !settings.overwrite;
  if (resuming_) {
    try {
      run_ = previous_.emplace(name_).run();
      if (run_.merged) throw InputError(fmt::format("{} was made by merge, and cannot be resumed", in_quotes(name_)));
      if (const auto change = run_difference(run_, fresh_run(settings, settings.seed.value_or(run_.seed)))) {
        throw InputError(fmt::format("cannot resume {}: it was run with {} {}, not {}", in_quotes(name_), change->name,
                                     change->first, change->second));
      }
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}. It is left untouched; choose another --output, or give --overwrite", error.what()));
    }
  } else {
    run_ = fresh_run(settings, settings.seed ? *settings.seed : drawn_seed());
  }
  // A rename would replace a file that the user has protected.
  if (present && !(run_.complete && settings.sweeps <= run_.sweeps) && access(name_.c_str(), W_OK) != 0) {
    throw InputError(fmt::format("output {}: it cannot be written: it is read-only", in_quotes(name_)));
  }
}

std::vector<std::int64_t> Checkpoints::sweeps_done() const {
  std::vector<std::int64_t> sweeps;
  sweeps.reserve(run_.chains.size());
  for (const ChainRecord& chain : run_.chains) sweeps.push_back(chain.sweeps_done);
  world_->broadcast(sweeps);
  return sweeps;
}

template <class Visit>
void Checkpoints::for_each_piece(const Layout& layout, int team, Visit visit) {
  for (int member = 0; member < layout.team_size(); ++member) {
    const int rank = team * layout.team_size() + member;
    if (!world_->root() && rank != world_->rank()) continue;
    cut_into_pieces(Domain(torus_, layout.grid, member).owned(), site_bytes_, [&](const Box& box) {
      piece_.resize(volume(box.size) * site_bytes_);
      visit(rank, box);
    });
  }
}

void Checkpoints::attempt(const std::function<void()>& step) {
  try {
    if (!failure_) step();
  } catch (const std::exception& error) {
    failure_ = error.what();
  }
}

void Checkpoints::share_failure(const char* doing, const char* consolation) {
  world_->together([&] {
    if (failure_)
      throw std::runtime_error(fmt::format("cannot {} {}: {}{}", doing, in_quotes(name_), *failure_, consolation));
  });
}

void Checkpoints::load(const Layout& layout, const Placement& placement,
                       const std::function<void(std::size_t, ChainRecord&&)>& create, LocalChains& chains) {
  std::map<std::size_t, ChainRecord> records;
  for (const auto& [number, team] : placement) {
    for (int rank = team * layout.team_size(); rank < (team + 1) * layout.team_size(); ++rank) {
      if (world_->root() && rank == 0) records[number] = run_.chains[number];
      if (world_->root() && rank != 0) world_->send(rank, run_.chains[number]);
      if (!world_->root() && rank == world_->rank()) world_->receive(0, records[number]);
    }
  }
  world_->together([&] {
    for (auto& [number, record] : records) create(number, std::move(record));
  });

  for (const auto& entry : placement) {
    const std::size_t number = entry.first;
    if (world_->root() ? !run_.chains[number].has_state
                       : !chains.contains(number) || !chains.at(number).record().has_state)
      continue;
    for_each_piece(layout, entry.second, [&](int rank, const Box& box) {
      if (world_->root()) attempt([&] { previous_->read_sites(number, box, piece_); });
      if (rank != world_->rank()) return world_->send(rank, piece_);
      if (rank != 0) world_->receive(0, piece_);
      Sampler& sampler = chains.at(number).sampler();
      std::size_t site = 0;
      attempt([&] { box.for_each([&](const Coord& x) { sampler.load_site(x, &piece_[site++ * site_bytes_]); }); });
    });
  }
  share_failure("read", "");
  for (auto& [number, chain] : chains) {
    if (chain.record().has_state) chain.sampler().restore(chain.record().memo);
  }
}

void Checkpoints::gather_records(const Layout& layout, const Placement& placement, LocalChains& chains) {
  for (auto& [number, chain] : chains) {
    chain.record().has_state = true;
    chain.record().memo = chain.sampler().save_memo();
  }
  for (const auto& [number, team] : placement) {
    const int leader = team * layout.team_size();
    if (world_->root() && leader == 0) run_.chains[number] = chains.at(number).record();
    if (world_->root() && leader != 0) world_->receive(leader, run_.chains[number]);
    if (!world_->root() && leader == world_->rank()) world_->send(0, chains.at(number).record());
  }
  const auto finished = [&](const ChainRecord& chain) { return chain.bins.sweeps() >= run_.sweeps; };
  run_.complete = std::ranges::all_of(run_.chains, finished);
}

void Checkpoints::carry_over(const Placement& placement, ResultWriter& writer) {
  for (std::size_t number = 0; number < run_.chains.size(); ++number) {
    if (placement.contains(number) || !run_.chains[number].has_state) continue;
    cut_into_pieces(torus_.box(), site_bytes_, [&](const Box& box) {
      piece_.resize(volume(box.size) * site_bytes_);
      previous_->read_sites(number, box, piece_);
      writer.write_sites(number, box, piece_);
    });
  }
}

void Checkpoints::save(const Layout& layout, const Placement& placement, LocalChains& chains) {
  gather_records(layout, placement, chains);
  std::optional<ResultWriter> writer;
  if (world_->root()) attempt([&] { writer.emplace(lock_->target(), run_); });
  for (const auto& entry : placement) {
    const std::size_t number = entry.first;
    for_each_piece(layout, entry.second, [&](int rank, const Box& box) {
      if (rank == world_->rank()) {
        const Sampler& sampler = chains.at(number).sampler();
        std::size_t site = 0;
        box.for_each([&](const Coord& x) { sampler.save_site(x, &piece_[site++ * site_bytes_]); });
        if (rank != 0) return world_->send(0, piece_);
      } else {
        world_->receive(rank, piece_);
      }
      attempt([&] { writer->write_sites(number, box, piece_); });
    });
  }
  if (world_->root()) {
    attempt([&] {
      carry_over(placement, *writer);
      writer->commit();
      previous_.reset();  // or the old file's blocks would stay in use
      if (placement.size() < run_.chains.size()) previous_.emplace(lock_->target());
    });
  }
  writer.reset();
  share_failure("write", ". Any earlier checkpoint is whole, and the same command resumes from it");
}

}  // namespace dualym
