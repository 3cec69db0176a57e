#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <vector>

#include "dualym/engine/chain/revisions.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/lattice/domain.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Run, GoesOnUnderANewerSamplerWithTheObservablesThatItHad) {
  const testing::Experiment experiment("dual", "2", 1.6, "1", 10, 50);
  Workspace workspace;
  const RunRecord whole = experiment.run(workspace, 1);
  Schema fewer = whole.design.families[0].schema;
  fewer.observables.erase(fewer.observables.begin() + 1);
  RunRecord older = whole;
  reshape_family(older, kVacuum, fewer, {"homology", "cube"});
  older.chains[0].revision = 0;

  EXPECT_THAT(adopt_samplers(older, whole.design),
              ElementsAre(HasSubstr("bins will differ"), HasSubstr("without plaquette")));
  const std::vector<std::int64_t>& proposed = whole.chains[0].moves.proposed;
  EXPECT_THAT(older.chains[0].moves.proposed, ElementsAre(proposed[0], 0, proposed[2]));

  Chain chain(*experiment.algorithm, experiment.setup(workspace), experiment.plan(1).chains[0], &fewer);
  experiment.finish(chain);
  EXPECT_TRUE(chain.record().bins == older.chains[0].bins);

  older.chains[0].revision = 99;
  EXPECT_THROW(adopt_samplers(older, whole.design), InputError);
}

}  // namespace
}  // namespace dualym::euclidean
