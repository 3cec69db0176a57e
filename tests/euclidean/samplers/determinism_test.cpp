#include <gtest/gtest.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/euclidean/samplers/foam_caches.hpp"
#include "dualym/euclidean/samplers/summed/summed_foam.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

std::vector<testing::Experiment> short_experiments() {
  std::vector<testing::Experiment> experiments{
      {"dual", "6x2x2x6", 1.6, "3/2", 10, 100},
      {"dual-paper", "2", 1.8, "1", 10, 2000},
      {"dual-summed", "2x2x2x4", 1.6, "1", 10, 700},
      {"conventional", "6x2x2x6", 1.8, "3/2", 10, 30},
      {"conventional", "6x2x2x6", 0.7, "none", 10, 30, Action::kWilson},
      {"dual-summed", "4x2x2x4", 1.3, "1", 3, 4, Action::kHeatKernel, {2, 2, 2, 1}},
      {"dual-summed", "6x4x2x2", 1.3, "3/2", 4, 6, Action::kWilson, {.polyakov_map = true}},
      {"dual-summed", "12x4x4x2", 1.86, "3/2", 4, 3, Action::kWilson},
      {"conventional", "4x2x2x4", 2.0, "1", 20, 2, Action::kHeatKernel, {1, 2, 2, 1}},
      {"conventional", "4x2x2x4", 2.6, "none", 20, 2, Action::kWilson, {2, 3, 3, 2, true}},
      {"conventional", "4x2x2x8", 2.2, "none", 5, 3, Action::kWilson, {2}},
      {"conventional", "6x2x2x6", 1.8, "3/2", 10, 10},
      {"conventional", "6x2x4x4", 1.2, "none", 10, 10, Action::kWilson, {.loop_r = 2, .loop_t = 2}}};
  experiments.rbegin()[2].method.multilevel = SlabScheme{3, 4, 2, 2};
  experiments.rbegin()[1].method.single = experiments.back().method.single = true;
  return experiments;
}

std::vector<Bins> all_bins(const RunRecord& run) {
  std::vector<Bins> bins;
  bins.reserve(run.chains.size());
  for (const ChainRecord& chain : run.chains) bins.push_back(chain.bins);
  return bins;
}

// The test vectors of Random123.
TEST(Philox, MatchesItsPublishedValues) {
  EXPECT_EQ(philox({0, 0, 0, 0}, 0, 0), (RandomBlock{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(philox({0xa4093822, 0x299f31d0, 0x85a308d3, 0x13198a2e}, 0x243f6a88, 0x03707344),
            (RandomBlock{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
  const Stream stream{1, 2, 3, 4};
  SerialRandom random(*find_instruction_set("auto"), stream);
  random.seek(kRandomBatch + 64 + 5);
  EXPECT_EQ(random(), philox(stream, 64 + 5, 0)[1]);
}

TEST(Determinism, EveryInstructionSetGivesTheSameBins) {
  for (const auto& experiment : short_experiments()) {
    Workspace scalar(find_instruction_set("scalar"));
    const std::vector<Bins> expected = all_bins(experiment.run(scalar, 1));
    for (const char* name : {"avx2", "avx512", "auto"}) {
      if (find_instruction_set(name) == nullptr) continue;
      Workspace vector(find_instruction_set(name));
      EXPECT_TRUE(all_bins(experiment.run(vector, 1)) == expected) << name << " " << experiment.algorithm->name;
    }
    EXPECT_FALSE(experiment.chain(scalar, 2).bins == experiment.chain(scalar).bins);
    EXPECT_FALSE(experiment.chain(scalar, 1, 1).bins == experiment.chain(scalar).bins);
  }
}

TEST(Determinism, TinyCachesGiveTheSameBins) {
  for (const auto& experiment : short_experiments()) {
    Workspace roomy;
    Workspace tiny;
    testing::Experiment cramped = experiment;
    cramped.tuning.cache_bytes = 20000;
    tiny.shared<SummedCaches>(cramped.tuning).log2_clusters = 1;
    EXPECT_TRUE(all_bins(cramped.run(tiny, 1)) == all_bins(experiment.run(roomy, 1))) << experiment.algorithm->name;
  }
}

TEST(Determinism, ForcedSlicingGivesTheSameBins) {
  const testing::Experiment experiment("dual-summed", "2", 1.4, "1", 10, 30000);
  Workspace roomy;
  Workspace sliced;
  testing::Experiment cramped = experiment;
  cramped.tuning.contraction.bytes = 2048;
  const ChainRecord record = cramped.chain(sliced);
  EXPECT_GT(sliced.shared<SummedCaches>(cramped.tuning).network.sliced(), 100);
  EXPECT_EQ(record.moves.refused, 0);
  EXPECT_TRUE(record.bins == experiment.chain(roomy).bins);
}

TEST(Invariants, HoldAfterEveryStepOfEverySampler) {
  constexpr int kMostSteps = 150;
  for (const auto& experiment : short_experiments()) {
    Workspace workspace;
    workspace.pause_seconds = 0;  // so that a step ends after each move that contracts
    for (const ChainRecord& record : experiment.plan(1).chains) {
      Chain chain = experiment.start(workspace, record);
      for (int step = 0; step < kMostSteps && chain.record().bins.sweeps() < experiment.sweeps; ++step) {
        chain.advance();
        ASSERT_NO_THROW(chain.sampler().check_invariants()) << experiment.algorithm->name << " " << record.id.ensemble;
      }
    }
  }
}

TEST(Invariants, FailForAFoamWithAnOpenSurface) {
  Workspace workspace;
  Chain chain = testing::Experiment("dual-summed", "2", 1.0, "1", 0, 1).start(workspace);
  const std::array<std::byte, SummedFoam::kSiteBytes> one_plaquette{std::byte{1}};
  chain.sampler().load_sites({0, 1}, one_plaquette.data());
  EXPECT_THROW(chain.sampler().check_invariants(), std::logic_error);
}

// With no time allowed, a sampler pauses wherever it can, so its copies are made in mid-sweep.
TEST(Determinism, ASavedAndRestoredChainGoesOnBitForBit) {
  for (const auto& experiment : short_experiments()) {
    Workspace workspace;
    const RunRecord expected = experiment.run(workspace, 1);
    workspace.pause_seconds = 0;
    for (std::size_t number = 0; number < expected.chains.size(); ++number) {
      const ChainRecord& whole = expected.chains[number];
      Chain chain = experiment.start(workspace, experiment.plan(1).chains[number]);
      const SiteRange all{0, experiment.model.torus.sites()};
      Bytes sites(all.count * expected.design.family(whole.family).site_bytes);
      std::int64_t copied_in = -1;
      for (int step = 1; chain.record().sweeps_done < whole.sweeps_done; ++step) {
        chain.advance();
        // A restored multilevel sweep starts again, so it must be left to finish.
        const bool restarts = experiment.algorithm->name == "conventional" && copied_in == chain.record().sweeps_done;
        if (step % 7 != 0 || restarts) continue;
        copied_in = chain.record().sweeps_done;
        Chain copy = experiment.start(workspace, chain.record());
        chain.sampler().save_sites(all, sites.data());
        copy.sampler().load_sites(all, sites.data());
        copy.sampler().restore(chain.sampler().save_state());
        chain = std::move(copy);
      }
      EXPECT_TRUE(chain.record().bins == whole.bins) << experiment.algorithm->name << " " << whole.id.ensemble;
      EXPECT_TRUE(chain.record().moves == whole.moves);
    }
  }
}

}  // namespace
}  // namespace dualym::euclidean
