#include "dualym/engine/schedule/placing/more_replicas.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace dualym {
namespace {

/// Teams whose work differs by less than this factor count as balanced.
constexpr double kTolerance = 1.02;

/// A replica pays if it saves more time than its own start takes. `balanced` is each team's time, if all are busy.
double replicas_that_pay(const EnsembleNeed& need, double balanced) {
  const ChainRecord& first = *need.chains->front();
  const double start = need.cost.thermalizing * static_cast<double>(first.thermalization) +
                       need.cost.measuring * static_cast<double>(first.discard);
  if (need.seconds() / need.replicas() <= kTolerance * balanced + start) return 0;
  return std::min(std::ceil(need.seconds() / balanced), need.most_replicas) - need.replicas();
}

/// For each ensemble. Those of which nothing is known yet fill the idle teams evenly.
std::vector<double> replicas_wanted(const RunRecord& run, const OpenNeeds& needs, int teams) {
  const std::vector<const EnsembleNeed*> ensembles = needs.ensembles();
  double idle = teams;
  for (const EnsembleNeed* need : ensembles) idle = std::max(0.0, idle - need->replicas());
  const double balanced = needs.seconds() / teams;
  const bool runs_to_its_ceiling = !run.target.stops() && run.sweeps > 0;

  std::vector<double> wanted(ensembles.size());
  for (std::size_t k = 0; k < ensembles.size(); ++k) {
    if (ensembles[k]->sweeps == 0) {
      wanted[k] = std::ceil(idle / static_cast<double>(ensembles.size() - k));
      idle -= wanted[k];
    } else if (!runs_to_its_ceiling) {
      wanted[k] = replicas_that_pay(*ensembles[k], balanced);
    }
  }
  return wanted;
}

struct Addition {
  ChainRecord sibling;
  int first;
  int count;
};

}  // namespace

bool add_useful_replicas(RunRecord& run, const OpenNeeds& needs, int teams, std::size_t most_chains) {
  if (needs.seconds() == 0) return false;
  const std::vector<const EnsembleNeed*> ensembles = needs.ensembles();
  const std::vector<double> wanted = replicas_wanted(run, needs, teams);

  std::vector<Addition> additions;  // they wait, as the needs point into the run
  std::size_t room = most_chains - std::min(most_chains, run.chains.size());
  for (std::size_t k = 0; k < ensembles.size(); ++k) {
    const Siblings& chains = *ensembles[k]->chains;
    const auto count = static_cast<int>(std::clamp(wanted[k], 0.0, static_cast<double>(room)));
    room -= count;
    if (count > 0) additions.push_back({*chains.front(), static_cast<int>(chains.size()), count});
  }
  if (additions.empty()) return false;

  for (const auto& [sibling, first, count] : additions) run.add_replicas(sibling, first, first + count);
  run.sort_chains();
  return true;
}

}  // namespace dualym
