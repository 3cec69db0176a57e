#include "dualym/hamiltonian/samplers/foam_sampler.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "dualym/engine/support/clock.hpp"
#include "dualym/hamiltonian/moves/draws.hpp"
#include "dualym/hamiltonian/space/model_key.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// Beyond those of the four-dimensional samplers.
constexpr std::uint32_t kKindOfChain = 1 << 24;

enum Purpose { kMoves, kOrigins };

/// Tells when it is time to hand back control. Most steps take less than a microsecond, so it reads the clock seldom.
class Pause {
 public:
  explicit Pause(double seconds) : end_(wall_seconds() + seconds) {}

  bool is_due() {
    constexpr std::int64_t kLongestStride = 64;
    if (++steps_ < next_look_) return false;
    next_look_ += std::min(steps_, kLongestStride);
    return wall_seconds() >= end_;
  }

 private:
  double end_;
  std::int64_t steps_ = 0;
  std::int64_t next_look_ = 1;
};

}  // namespace

FoamSampler::FoamSampler(const ChainSetup& setup)
    : model_(model_of(*setup.model)),
      setting_(model_.at(setup.id.couplings)),
      plan_(EnsemblePlan::parse(setup.definition)),
      foam_(model_.lattice(), sector_at(model_, plan_.distance, plan_.missing), setting_, plan_.time,
            setup.workspace->shared<SiteTable>(model_.level, model_.table_bytes), setup.id.replica),
      sweep_(foam_, model_.hidden_loops()),
      key_(setup.id, kKindOfChain, key_of(model_)),
      workspace_(setup.workspace) {}

Family FoamSampler::family_of(std::string name, std::vector<Observable> observables, std::vector<std::string> state) {
  state.emplace_back("cursor");
  return {.name = std::move(name),
          .revision = kRevision,
          .schema = {std::move(observables)},
          .moves = Sweep::move_names(),
          .state = std::move(state)};
}

bool FoamSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  SerialRandom random(*workspace_->instructions, key_.stream(sweep, kMoves));
  if (cursor_.random_position > 0) random.seek(cursor_.random_position);
  Pause pause(workspace_->pause_seconds);
  for (; cursor_.pass < passes(sweep); cursor_ = {.pass = cursor_.pass + 1}) {
    PlaceRandom for_the_origin(key_.stream(sweep, kOrigins), cursor_.pass);
    foam_.set_origin(random_tick(kCircle, for_the_origin));
    const Sweep::Pass own = pass(cursor_.pass);
    for (const std::int64_t end = sweep_.steps(own); cursor_.step < end;) {
      sweep_.take_step(own, cursor_.step++, random, counts);
      if (cursor_.step <= sweep_.steps_of_plaquettes(own)) cursor_.signs += foam_.sign;
      if (!pause.is_due()) continue;
      cursor_.random_position = random.position();
      return false;
    }
    running_sign_ = static_cast<double>(cursor_.signs) / static_cast<double>(sweep_.steps_of_plaquettes(own));
    finish_pass(cursor_.pass, random);
  }
  cursor_ = {};
  return true;
}

double FoamSampler::memory_bytes() const {
  return ClusterMove::growth_of_memory(model_.level) * foam_.memory_bytes() + foam_.table().excess_bytes();
}

State FoamSampler::save_state() const {
  return {{"cursor",
           {static_cast<double>(cursor_.pass), static_cast<double>(cursor_.step),
            static_cast<double>(cursor_.random_position), static_cast<double>(cursor_.signs)}}};
}

void FoamSampler::restore(const State& state) {
  if (!state.contains("cursor")) return;
  const std::vector<double>& cursor = state.at("cursor");
  cursor_ = {static_cast<int>(cursor.at(0)), static_cast<std::int64_t>(cursor.at(1)),
             static_cast<std::uint64_t>(cursor.at(2))};
  if (cursor.size() > 3) cursor_.signs = static_cast<std::int64_t>(cursor[3]);  // format 4's first release lacks it
}

}  // namespace dualym::hamiltonian
