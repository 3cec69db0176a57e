#include "dualym/samplers/conventional/conventional.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "dualym/samplers/algorithms.hpp"
#include "dualym/samplers/observables.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym {

static_assert(kMaxDistribution == kMaxTwoJ + 1);

enum LinkMove { kHeatBathMove, kMetropolisMove, kOverrelaxationMove };

Family conventional_family(const Model& model) {
  Schema schema = shared_observables(model);
  schema.observables.push_back({"plain_plaquette", "the mean of tr U / 2"});
  return {kVacuum, 1, schema, {"heat_bath", "metropolis", "overrelaxation"}, {"step"}, ConventionalSampler::kSiteBytes};
}

ConventionalSampler::ConventionalSampler(const SamplerSetup& setup)
    : setup_(setup),
      key_(setup.model, kConventionalKey, setup.id),
      expansion_(setup.expansion()),
      field_(setup.domain, *setup.team) {}

Series ConventionalSampler::series() const {
  return {expansion_.a.data(), expansion_.plaquette.data(), expansion_.top() + 1};
}

template <class Update>
void ConventionalSampler::for_each_colour(std::int64_t sweep, int round, Update update) {
  for (int mu = 0; mu < 4; ++mu) {
    for (int parity = 0; parity < 2; ++parity) {
      update(field_.pass(mu, parity, key_.stream(sweep, 4 * round + mu)));
      field_.exchange(mu, parity);
    }
  }
}

bool ConventionalSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  const auto& kernels = setup_.workspace->instructions->kernels<LinkKernels>();
  const bool heat_bath = setup_.model.action == Action::kWilson && !setup_.model.cutoff;
  struct {
    std::array<std::int64_t, 3> proposed{};
    std::array<std::int64_t, 3> accepted{};
  } moves;
  const auto book = [&](LinkMove move, std::int64_t proposed, std::int64_t accepted) {
    moves.proposed[move] += proposed;
    moves.accepted[move] += accepted;
  };
  for_each_colour(sweep, 0, [&](const LinkPass& pass) {
    if (heat_bath) {
      kernels.heat_bath(pass, setup_.id.beta);
      book(kHeatBathMove, pass.count, pass.count);
    } else {
      book(kMetropolisMove, kMetropolisHits * pass.count, kernels.metropolis(pass, series(), step_));
    }
  });
  for (int round = 1; round <= setup_.method.overrelaxation; ++round) {
    for_each_colour(sweep, round, [&](const LinkPass& pass) {
      if (heat_bath) kernels.overrelax(pass);
      book(kOverrelaxationMove, pass.count, heat_bath ? pass.count : kernels.reflect(pass, series()));
    });
  }
  moves = setup_.team->summed(moves);
  for (int move = 0; move < 3; ++move) counts.book(move, moves.proposed[move], moves.accepted[move]);

  // Tuning breaks detailed balance, so it ends with the thermalization.
  if (!heat_bath && sweep < setup_.method.thermalization) {
    constexpr double kTargetAcceptance = 0.45;
    constexpr double kLargestStep = 2;
    const double acceptance =
        static_cast<double>(moves.accepted[kMetropolisMove]) / static_cast<double>(moves.proposed[kMetropolisMove]);
    const double gain = 1 / std::sqrt(1 + static_cast<double>(sweep) / 10);
    step_ = std::min(kLargestStep, step_ * (1 + gain * (acceptance - kTargetAcceptance)));
  }
  return true;
}

void ConventionalSampler::measure(Measurement& measurement) {
  // A site's share is rounded to 2^-26 or so. That leaves room for values up to 3e7, which the effective observables
  // pass with a probability near 1e-15, and for a mean of 500 on the largest lattice.
  const auto sites = static_cast<std::uint64_t>(setup_.model.torus.sites());
  const double scale = std::exp2(std::min(26, 52 - static_cast<int>(std::bit_width(sites))));
  const int entries = distribution_size(setup_.model.cutoff);
  PlaquetteSums sums{};
  for (int parity = 0; parity < 2; ++parity) {
    setup_.workspace->instructions->kernels<LinkKernels>().measure_plaquettes(field_.pass(0, parity, {}), series(),
                                                                              entries, scale, sums);
  }
  sums = setup_.team->summed(sums);
  const auto mean = [&](std::int64_t sum) {
    return static_cast<double>(sum) / (scale * 6 * static_cast<double>(sites));
  };
  measurement.sign = sums.negative % 2 == 0 ? 1 : -1;
  measurement.values = {mean(sums.spin), mean(sums.plaquette)};
  for (int n = 0; n < entries; ++n) measurement.values.push_back(mean(sums.distribution[n]));
  measurement.values.push_back(mean(sums.plain));
}

void ConventionalSampler::save_site(const Coord& x, std::byte* to) const { std::memcpy(to, &field_.at(x), kSiteBytes); }

void ConventionalSampler::load_site(const Coord& x, const std::byte* from) {
  std::memcpy(&field_.at(x), from, kSiteBytes);
}

void ConventionalSampler::restore(const State& state) {
  step_ = state.at("step").at(0);
  for_each_colour(0, 0, [](const LinkPass& /*pass*/) {});
}

}  // namespace dualym
