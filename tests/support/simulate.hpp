// Chains on one rank, with no MPI and no file.
#pragma once

#include <algorithm>
#include <vector>

#include "dualym/chain/point.hpp"
#include "dualym/io/values.hpp"

namespace dualym::testing {

struct Experiment {
  Model model;
  Method method;
  double beta;
  std::int64_t sweeps;

  Experiment(const char* algorithm, const char* lattice, double coupling, const char* cutoff,
             std::int64_t thermalization, std::int64_t measured, Action action = Action::kHeatKernel)
      : model{parse_lattice(lattice), action, parse_cutoff(cutoff)},
        method{parse_algorithm(algorithm), thermalization},
        beta(coupling),
        sweeps(measured) {}

  [[nodiscard]] SamplerSetup setup(Workspace& workspace, std::uint64_t seed = 1, int replica = 0) const {
    static Team alone;
    return {model, method, {seed, beta, replica}, Domain(model.torus), &alone, &workspace};
  }

  void finish(Chain& chain) const {
    while (chain.record().sweeps_done < method.thermalization + sweeps) chain.advance();
  }

  [[nodiscard]] ChainRecord chain(Workspace& workspace, std::uint64_t seed = 1, int replica = 0) const {
    Chain running(setup(workspace, seed, replica), {.id = {seed, beta, replica}});
    finish(running);
    return running.record();
  }

  [[nodiscard]] Point point(Workspace& workspace, int replicas, std::uint64_t seed = 1) const {
    std::vector<ChainRecord> chains;
    chains.reserve(replicas);
    for (int replica = 0; replica < replicas; ++replica) chains.push_back(chain(workspace, seed, replica));
    return reduce(model, method, chains).front();
  }
};

inline bool warns(const std::vector<std::string>& warnings, const std::string& code) {
  return std::ranges::any_of(warnings, [&](const std::string& warning) { return warning.starts_with(code + ":"); });
}

}  // namespace dualym::testing
