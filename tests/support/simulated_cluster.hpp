// The real scheduler on simulated clocks. Chains only count their sweeps, and errors follow from those.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/chain/ensemble.hpp"
#include "dualym/engine/chain/layout.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/chain/target_status.hpp"
#include "dualym/engine/schedule/placing/demand.hpp"
#include "dualym/engine/schedule/placing/scheduler.hpp"
#include "dualym/engine/schedule/steering/costs.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym::testing {

struct SimulatedEnsemble {
  double thermalizing;  ///< seconds for a sweep
  double measuring;
  double tau;
  double variance;  ///< that it adds to the target, times its sweeps
};

class SimulatedCluster {
 public:
  /// Each look and each checkpoint takes these seconds for each chain.
  SimulatedCluster(std::map<std::string, SimulatedEnsemble> ensembles, std::int64_t thermalization, int ranks,
                   double look_seconds, double save_seconds)
      : ensembles_(std::move(ensembles)), ranks_(ranks), look_seconds_(look_seconds), save_seconds_(save_seconds) {
    run.thermalization = thermalization;
    run.design.families = {{kVacuum, 1, {{{"x"}}}}};
    run.replicas = 2;
    for (const auto& [name, ensemble] : ensembles_) {
      ChainRecord first;
      first.id = {1, {1}, 0, name};
      first.thermalization = thermalization;
      run.add_replicas(first, 0, run.replicas);
    }
  }

  /// The sigma that the best use of all ranks gives after this time. Each rank thermalizes one chain.
  [[nodiscard]] double ideal_sigma(double seconds) const {
    double root = 0;
    for (const auto& [name, one] : ensembles_) root += std::sqrt(one.variance * one.measuring);
    double start = 0;
    for (const auto& [name, one] : ensembles_) {
      start +=
          std::sqrt(one.variance * one.measuring) / root * one.thermalizing * static_cast<double>(run.thermalization);
    }
    return root / std::sqrt((seconds - start) * ranks_);
  }

  /// Returns the time that it took.
  double finish(std::size_t resident = 1000) {
    Scheduler scheduler({.teams = ranks_, .resident = resident},
                        run.chains.size() + 3 * static_cast<std::size_t>(ranks_));
    std::map<ChainId, int> teams;
    for (Timing timing;; timing.elapsed += timing.look) {
      const Point point = results();
      const bool open = run.target.steers() && !TargetStatus(run.target, point).met;
      const Period period = scheduler.plan(run, std::vector(open ? 1 : 0, &point), timing);
      if (period.assignments.empty()) return timing.elapsed;
      if (period.forecast.end) forecasts.emplace_back(timing.elapsed, *period.forecast.end);
      bool moved = false;
      for (const Assignment& one : period.assignments)
        moved = std::exchange(teams.try_emplace(one.chain, one.team).first->second, one.team) != one.team || moved;
      timing.look = look_seconds_ * static_cast<double>(run.chains.size());
      timing.save = save_seconds_ * static_cast<double>(run.chains.size());
      timing.elapsed += (moved ? 2 * timing.save : 0) + work(period);
    }
  }

  RunRecord run;
  std::mt19937 random{1};
  std::vector<std::pair<double, double>> forecasts;  ///< when, and of what time left

 private:
  [[nodiscard]] SweepCost cost(const ChainRecord& chain) const {
    return {ensembles_.at(chain.id.ensemble).thermalizing, ensembles_.at(chain.id.ensemble).measuring};
  }

  /// A variance comes from 128 blocks, or one for each replica. Its error lasts until the run has about doubled.
  Point results() {
    Point point{.couplings = {1}};
    Result& result = point.results.emplace_back(Result{{"x"}, {{.mean = 1}}});
    for (const ChainRecord& chain : run.chains) {
      EnsembleSummary& summary = point.ensembles[chain.id.ensemble];
      summary.sweeps += std::max<std::int64_t>(0, chain.sweeps_done - run.thermalization);
      ++summary.replicas;
    }
    double variance = 0;
    for (auto& [name, summary] : point.ensembles) {
      const auto sweeps = static_cast<double>(summary.sweeps);
      auto& [noise, before] = noise_[name];
      const double kept = sweeps > 0 ? before / sweeps : 0;
      noise =
          kept * noise + std::sqrt(1 - kept * kept) *
                             std::normal_distribution(0.0, std::sqrt(2.0 / std::max(128, summary.replicas)))(random);
      before = sweeps;
      summary.slowest_tau = ensembles_.at(name).tau * std::exp(noise);
      const double growth = sweeps > 0 ? 100 * summary.slowest_tau * summary.replicas / sweeps : 2;
      if (growth > 1) summary.findings.push_back({.kind = rules::SHORT_RUN, .growth = growth});
      result.shares[name] = {ensembles_.at(name).variance * std::exp(noise) / sweeps};
      variance += result.shares[name][0];
    }
    for (auto& [name, share] : result.shares) share[0] /= variance;
    result.values[0] = std::isfinite(variance) ? Estimate{1, std::sqrt(variance)} : Estimate{};
    return point;
  }

  /// As Turns does: by weight until the goals are reached, and then in the time that is spare. Returns its length.
  double work(const Period& period) {
    std::map<ChainId, ChainRecord*> records;
    for (ChainRecord& chain : run.chains) records[chain.id] = &chain;
    std::map<int, std::vector<const Assignment*>> by_team;
    std::map<int, double> wanted;
    for (const Assignment& one : period.assignments) {
      if (one.weight == 0) continue;
      by_team[one.team].push_back(&one);
      wanted[one.team] += cost(*records[one.chain]).to_reach(*records[one.chain], static_cast<double>(one.goal));
    }
    double seconds = 0;
    for (const auto& [team, own] : wanted) seconds = std::max(seconds, std::min(own, period.seconds));
    for (const auto& [team, own] : by_team) {
      for (const Assignment* one : own) {
        ChainRecord& chain = *records[one->chain];
        advance(chain, seconds * cost(chain).to_reach(chain, static_cast<double>(one->goal)) / wanted[team]);
      }
    }
    return seconds;
  }

  void advance(ChainRecord& chain, double seconds) {
    const SweepCost own = cost(chain);
    const std::int64_t start = run.thermalization;
    double& credit = credits_[chain.id] += seconds;  // of a sweep under way
    const auto make = [&](double each, std::int64_t end) {
      const auto sweeps = std::clamp<std::int64_t>(static_cast<std::int64_t>(credit / each + 1e-6), 0,
                                                   std::max<std::int64_t>(0, end - chain.sweeps_done));
      chain.sweeps_done += sweeps;
      credit -= each * static_cast<double>(sweeps);
      chain.cpu_seconds += each * static_cast<double>(sweeps);
    };
    make(own.thermalizing, start);
    chain.thermalization_seconds = own.thermalizing * static_cast<double>(std::min(start, chain.sweeps_done));
    if (chain.sweeps_done >= start) make(own.measuring, start + (run.sweeps > 0 ? run.sweeps : std::int64_t{1} << 50));
  }

  std::map<std::string, SimulatedEnsemble> ensembles_;
  int ranks_;
  double look_seconds_;
  double save_seconds_;

  std::map<std::string, std::pair<double, double>> noise_;
  std::map<ChainId, double> credits_;
};

}  // namespace dualym::testing
