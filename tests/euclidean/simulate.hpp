// Chains on one rank, with no MPI and no file.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/parameters.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"
#include "dualym/euclidean/theory/theory.hpp"
#include "dualym/su2/action.hpp"

namespace dualym::testing {

using namespace euclidean;

struct Experiment {
  const Algorithm* algorithm;
  Model model;
  Method method;
  Tuning tuning;
  double beta;
  std::int64_t thermalization;
  std::int64_t sweeps;

  Experiment(const char* name, const char* lattice, double coupling, const char* cutoff, std::int64_t discarded,
             std::int64_t measured, Action action = Action::kHeatKernel, const Charges& charges = {})
      : algorithm(&euclidean_theory().parse_algorithm(name)),
        model{parse_lattice(lattice), action, parse_cutoff(cutoff), charges},
        beta(coupling),
        thermalization(discarded),
        sweeps(measured) {}

  [[nodiscard]] Parameters parameters() const {
    return {.model = model,
            .method = method,
            .cache = tuning.cache_bytes,
            .contraction_memory = tuning.contraction.bytes,
            .contraction_work = tuning.contraction.work};
  }

  /// Its model lasts as long as the workspace.
  [[nodiscard]] ChainSetup setup(Workspace& workspace) const {
    static Team alone;
    const AnyModel& own = workspace.shared<std::deque<AnyModel>>().emplace_back(parameters());
    return {
        .model = &own, .id = {1, {beta}}, .thermalization = thermalization, .team = &alone, .workspace = &workspace};
  }

  /// A chain that has made no sweep, or that goes on from a record.
  [[nodiscard]] Chain start(Workspace& workspace, const ChainRecord& record) const {
    return {*algorithm, setup(workspace), record};
  }

  [[nodiscard]] Chain start(Workspace& workspace, std::uint64_t seed = 1, int replica = 0) const {
    return start(workspace, ChainRecord{.id = {seed, {beta}, replica}, .thermalization = thermalization});
  }

  void finish(Chain& chain) const {
    while (chain.record().sweeps_done < thermalization + sweeps) chain.advance();
  }

  [[nodiscard]] ChainRecord chain(Workspace& workspace, std::uint64_t seed = 1, int replica = 0) const {
    Chain running = start(workspace, seed, replica);
    finish(running);
    return running.record();
  }

  /// With every ensemble, and no sweep made.
  [[nodiscard]] RunRecord plan(int replicas, std::uint64_t seed = 1) const {
    const Settings settings{.theory = &euclidean_theory(),
                            .model = parameters(),
                            .algorithm = std::string(algorithm->name),
                            .thermalization = thermalization,
                            .sweeps = sweeps};
    RunRecord record = new_run(settings, seed);
    record.grow(*algorithm, std::vector<Couplings>{{beta}}, replicas);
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
    measurement.values.resize(algorithm->design(parameters()).family(chain.record().family).schema.width());
    chain.sampler().measure(measurement);
    return measurement;
  }
};

inline TorusSampler& on_the_torus(Chain& chain) { return dynamic_cast<TorusSampler&>(chain.sampler()); }

}  // namespace dualym::testing
