#include <gtest/gtest.h>

#include "dualym/euclidean/samplers/foam_caches.hpp"
#include "support/simulate.hpp"

namespace dualym {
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
      EXPECT_TRUE(all_bins(experiment.run(vector, 1)) == expected) << name << " " << experiment.method.algorithm;
    }
    EXPECT_FALSE(experiment.chain(scalar, 2).bins == experiment.chain(scalar).bins);
    EXPECT_FALSE(experiment.chain(scalar, 1, 1).bins == experiment.chain(scalar).bins);
  }
}

TEST(Determinism, TinyCachesGiveTheSameBins) {
  for (const auto& experiment : short_experiments()) {
    Workspace roomy;
    Workspace tiny(find_instruction_set("auto"), {.cache_bytes = 20000});
    tiny.shared<SummedCaches>().log2_clusters = 1;
    EXPECT_TRUE(all_bins(experiment.run(tiny, 1)) == all_bins(experiment.run(roomy, 1))) << experiment.method.algorithm;
  }
}

TEST(Determinism, ForcedSlicingGivesTheSameBins) {
  const testing::Experiment experiment("dual-summed", "2", 1.4, "1", 10, 30000);
  Workspace roomy;
  Workspace sliced;
  sliced.tuning.contraction.bytes = 2048;
  const ChainRecord record = experiment.chain(sliced);
  EXPECT_GT(sliced.shared<SummedCaches>().network.sliced(), 100);
  EXPECT_EQ(record.moves.refused, 0);
  EXPECT_TRUE(record.bins == experiment.chain(roomy).bins);
}

// With no time allowed, a sampler pauses wherever it can, so its copies are made in mid-sweep.
TEST(Determinism, ASavedAndRestoredChainGoesOnBitForBit) {
  for (const auto& experiment : short_experiments()) {
    Workspace workspace;
    const RunRecord expected = experiment.run(workspace, 1);
    workspace.tuning.pause_seconds = 0;
    for (std::size_t number = 0; number < expected.chains.size(); ++number) {
      const ChainRecord& whole = expected.chains[number];
      Chain chain = experiment.start(workspace, experiment.plan(1).chains[number]);
      Bytes site(expected.design.family(whole.family).site_bytes);
      std::int64_t copied_in = -1;
      for (int step = 1; chain.record().sweeps_done < whole.sweeps_done; ++step) {
        chain.advance();
        // A restored multilevel sweep starts again, so it must be left to finish.
        const bool restarts = experiment.method.algorithm == "conventional" && copied_in == chain.record().sweeps_done;
        if (step % 7 != 0 || restarts) continue;
        copied_in = chain.record().sweeps_done;
        Chain copy = experiment.start(workspace, chain.record());
        experiment.model.torus.box().for_each([&](const Coord& x) {
          chain.sampler().save_site(x, site.data());
          copy.sampler().load_site(x, site.data());
        });
        copy.sampler().restore(chain.sampler().save_state());
        chain = std::move(copy);
      }
      EXPECT_TRUE(chain.record().bins == whole.bins) << experiment.method.algorithm << " " << whole.id.ensemble;
      EXPECT_TRUE(chain.record().moves == whole.moves);
    }
  }
}

}  // namespace
}  // namespace dualym
