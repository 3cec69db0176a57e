// Chains on one rank, with no MPI and no file.
#pragma once

#include <algorithm>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/options/values.hpp"

namespace dualym::testing {

struct Experiment {
  const Algorithm* algorithm;
  Model model;
  Method method;
  double beta;
  std::int64_t sweeps;

  Experiment(const char* name, const char* lattice, double coupling, const char* cutoff, std::int64_t thermalization,
             std::int64_t measured, Action action = Action::kHeatKernel, const Charges& charges = {})
      : algorithm(&parse_algorithm(name)),
        model{parse_lattice(lattice), action, parse_cutoff(cutoff), charges},
        method{name, thermalization},
        beta(coupling),
        sweeps(measured) {}

  /// A chain that has made no sweep, or that goes on from a record.
  [[nodiscard]] Chain start(Workspace& workspace, const ChainRecord& record) const {
    static Team alone;
    return {*algorithm, {model, method, record.id, Domain(model.torus), &alone, &workspace}, record};
  }
  [[nodiscard]] Chain start(Workspace& workspace, std::uint64_t seed = 1, int replica = 0) const {
    ChainRecord record;
    record.id = {seed, beta, replica};
    return start(workspace, record);
  }

  void finish(Chain& chain) const {
    while (chain.record().sweeps_done < method.thermalization + sweeps) chain.advance();
  }

  [[nodiscard]] ChainRecord chain(Workspace& workspace, std::uint64_t seed = 1, int replica = 0) const {
    Chain running = start(workspace, seed, replica);
    finish(running);
    return running.record();
  }

  /// With every ensemble, and no sweep made.
  [[nodiscard]] RunRecord plan(int replicas, std::uint64_t seed = 1) const {
    RunRecord record{model, method, sweeps, 0, seed};
    record.design = algorithm->design(model);
    record.grow(*algorithm, std::array{beta}, replicas);
    return record;
  }

  [[nodiscard]] RunRecord run(Workspace& workspace, int replicas, std::uint64_t seed = 1) const {
    RunRecord record = plan(replicas, seed);
    for (ChainRecord& stored : record.chains) {
      Chain running = start(workspace, stored);
      finish(running);
      stored = running.record();
    }
    return record;
  }

  [[nodiscard]] Point point(Workspace& workspace, int replicas, std::uint64_t seed = 1) const {
    return reduce(run(workspace, replicas, seed), algorithm).front();
  }

  /// What a chain's sampler measures as it stands.
  [[nodiscard]] Measurement measure(Chain& chain) const {
    Measurement measurement;
    measurement.values.resize(algorithm->design(model).family(chain.record().family).schema.width());
    chain.sampler().measure(measurement);
    return measurement;
  }
};

inline bool warns(const std::vector<std::string>& warnings, const std::string& code) {
  return std::ranges::any_of(warnings, [&](const std::string& warning) { return warning.starts_with(code + ":"); });
}

}  // namespace dualym::testing
