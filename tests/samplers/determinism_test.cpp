#include <gtest/gtest.h>

#include "dualym/samplers/algorithms.hpp"
#include "support/simulate.hpp"

namespace dualym {
namespace {

const std::vector<testing::Experiment>& short_experiments() {
  static const std::vector<testing::Experiment> experiments{
      {"dual", "6x2x2x6", 1.6, "3/2", 10, 100},
      {"dual-paper", "2", 1.8, "1", 10, 2000},
      {"dual-summed", "2x2x2x4", 1.6, "1", 10, 700},
      {"conventional", "6x2x2x6", 1.8, "3/2", 10, 30},
      {"conventional", "6x2x2x6", 0.7, "none", 10, 30, Action::kWilson}};
  return experiments;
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
    const ChainRecord expected = experiment.chain(scalar);
    for (const char* name : {"avx2", "avx512", "auto"}) {
      if (find_instruction_set(name) == nullptr) continue;
      Workspace vector(find_instruction_set(name));
      EXPECT_TRUE(experiment.chain(vector).bins == expected.bins)
          << name << " " << traits(experiment.method.algorithm).name;
    }
    EXPECT_FALSE(experiment.chain(scalar, 2).bins == expected.bins);
    EXPECT_FALSE(experiment.chain(scalar, 1, 1).bins == expected.bins);
  }
}

TEST(Determinism, TinyCachesGiveTheSameBins) {
  for (const auto& experiment : short_experiments()) {
    Workspace roomy;
    Workspace tiny(find_instruction_set("auto"), Tuning::with_cache(20000));
    tiny.tuning.log2_clusters = 1;
    EXPECT_TRUE(experiment.chain(tiny).bins == experiment.chain(roomy).bins)
        << traits(experiment.method.algorithm).name;
  }
}

TEST(Determinism, ForcedSlicingGivesTheSameBins) {
  const testing::Experiment experiment("dual-summed", "2", 1.6, "1", 10, 1500);
  Workspace roomy;
  Workspace sliced;
  sliced.tuning.contraction.bytes = 2048;
  const ChainRecord record = experiment.chain(sliced);
  EXPECT_GT(sliced.network().sliced(), 100);
  EXPECT_EQ(record.moves.refused, 0);
  EXPECT_TRUE(record.bins == experiment.chain(roomy).bins);
}

// With no time allowed, dual-summed pauses after every contraction, so its copies are made in mid-sweep.
TEST(Determinism, ASavedAndRestoredChainGoesOnBitForBit) {
  for (const auto& experiment : short_experiments()) {
    Workspace workspace;
    const ChainRecord expected = experiment.chain(workspace);
    workspace.tuning.pause_seconds = 0;
    auto chain = std::make_unique<Chain>(experiment.setup(workspace), ChainRecord{});
    Bytes site(traits(experiment.method.algorithm).stored_bytes);
    for (int step = 1; chain->record().sweeps_done < expected.sweeps_done; ++step) {
      chain->advance();
      if (step % 7 != 0) continue;
      auto copy = std::make_unique<Chain>(experiment.setup(workspace), chain->record());
      experiment.model.torus.box().for_each([&](const Coord& x) {
        chain->sampler().save_site(x, site.data());
        copy->sampler().load_site(x, site.data());
      });
      copy->sampler().restore(chain->sampler().save_memo());
      chain = std::move(copy);
    }
    EXPECT_TRUE(chain->record().bins == expected.bins) << traits(experiment.method.algorithm).name;
    EXPECT_TRUE(chain->record().moves == expected.moves);
  }
}

}  // namespace
}  // namespace dualym
