#include "dualym/euclidean/samplers/labelled/dual_paper.hpp"

#include <array>
#include <optional>

#include "dualym/engine/support/scaled_real.hpp"

namespace dualym::euclidean {
namespace {

/// The paper leaves the mixture open. These keep the cost of the other moves below that of the cube moves.
constexpr double kEdgeMovesPerCube = 0.25;
constexpr double kHomologyMovesPerSweep = 4;

/// A link keeps its offsets when its spins change. False if they no longer fit.
bool carry_offsets(const Vertex& before, int colour, Vertex& after) {
  const LabelOffsets offsets = offsets_of(before.spins.legs(colour), before.links[colour]);
  const std::optional<Intertwiner> labels = from_offsets(after.spins.legs(colour), offsets);
  if (labels) after.links[colour] = *labels;
  return labels.has_value();
}

}  // namespace

DualPaperSampler::DualPaperSampler(const SamplerSetup& setup)
    : LabelledSampler(setup),
      key_(setup.key(kDualPaperKey)),
      instructions_(setup.workspace->instructions),
      expansion_(setup.expansion()) {}

bool DualPaperSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  SerialRandom random(*instructions_, key_.stream(sweep, 0));
  const std::int64_t cubes = 4 * state_.foam.domain().torus().sites();
  const double all = 1 + kEdgeMovesPerCube + kHomologyMovesPerSweep / static_cast<double>(cubes);
  const auto tally = [&](LabelledMove move, bool accepted) { counts.add(move, 1, accepted ? 1 : 0); };
  for (std::int64_t done = 0; done < cubes;) {
    const double type = uniform(random()) * all;
    if (type < 1) {
      tally(kCubeMove, cube_move(random));
      ++done;
    } else if (type < 1 + kEdgeMovesPerCube) {
      tally(kEdgeMove, edge_move(random));
    } else {
      tally(kHomologyMove, homology_move(random));
    }
  }
  return true;
}

Coord DualPaperSampler::random_site(SerialRandom& random) const {
  const Torus& torus = state_.foam.domain().torus();
  return torus.coord(below(random, static_cast<std::uint32_t>(torus.sites())));
}

bool DualPaperSampler::cube_move(SerialRandom& random) {
  const Domain& domain = state_.foam.domain();
  const Coord x = random_site(random);
  const std::uint32_t bits = random();
  const CubeColour& colour = kCubeColours[bits >> 6 & 3][parities_of(x)];
  const auto step = [&](int axis) { return domain.step_up(colour.axes[axis], x[colour.axes[axis]]); };
  const Cube cube(colour, domain.index(x), {step(0), step(1), step(2)});

  const SixSpins before = state_.foam.sides(cube);
  SixSpins after{};
  bool in_range = true;
  for (int side = 0; side < 6; ++side) {
    after[side] = before[side] + 2 * static_cast<int>(bits >> side & 1) - 1;
    in_range &= static_cast<unsigned>(after[side]) <= static_cast<unsigned>(expansion_.top());
  }
  if (!in_range) return false;

  std::array<Site, 8> corners = state_.trial_corners(cube, after);
  for (const int c : kEvenCorners) {
    for (int axis = 0; axis < 3; ++axis) {
      const int link = colour.links[axis];
      if (!carry_offsets(state_.foam[cube.corners[c]].vertex, link, corners[c].vertex)) return false;
      corners[c ^ 1 << axis].vertex.links[link] = corners[c].vertex.links[link];
    }
  }
  double factor = 1;
  for (int side = 0; side < 6; ++side) factor *= expansion_.a[after[side]] / expansion_.a[before[side]];
  return state_.test_cube(cube, corners, factor, random);
}

bool DualPaperSampler::edge_move(SerialRandom& random) {
  const Domain& domain = state_.foam.domain();
  const Coord x = random_site(random);
  const auto choice = static_cast<int>(below(random, 4 * 3 * 2));
  const int mu = choice % 4;
  const int colour = forward_colour(mu, x[mu]);
  const int index = domain.index(x);
  const Vertex& vertex = state_.foam[index].vertex;
  const SixSpins legs = vertex.spins.legs(colour);
  LabelOffsets offsets = offsets_of(legs, vertex.links[colour]);
  offsets[choice / 4 % 3] += choice / 12 == 0 ? 1 : -1;
  const std::optional<Intertwiner> labels = from_offsets(legs, offsets);
  return labels && state_.test_link({index, index + domain.step_up(mu, x[mu])}, colour, *labels, random);
}

bool DualPaperSampler::homology_move(SerialRandom& random) {
  const Domain& domain = state_.foam.domain();
  const Coord origin = random_site(random);
  const auto plane = static_cast<int>(below(random, 6));
  const int shift = random() % 2 == 0 ? 1 : -1;
  const int mu = kPlanes[plane][0];
  const int nu = kPlanes[plane][1];
  Box sites = domain.owned();
  for (const int across : transverse(plane)) sites = sites.layer(across, origin[across]);

  const auto move_vertex = [&](const Vertex& before, Vertex& after) {
    for (const int face : {kFaceOf[mu][nu], kFaceOf[mu + 4][nu], kFaceOf[mu][nu + 4], kFaceOf[mu + 4][nu + 4]}) {
      const int two_j = before.spins.spin(face) + shift;
      if (two_j < 0 || two_j > expansion_.top()) return false;
      after.spins.set_spin(face, two_j);
    }
    return carry_offsets(before, mu, after) && carry_offsets(before, mu + 4, after) &&
           carry_offsets(before, nu, after) && carry_offsets(before, nu + 4, after);
  };
  plane_.clear();
  Census census = state_.census;
  ScaledReal ratio;
  bool possible = true;
  sites.for_each([&](const Coord& x) {
    if (!possible) return;
    const Site& site = state_.foam[domain.index(x)];
    Site& trial = plane_.emplace_back(domain.index(x), site).second;
    possible = move_vertex(site.vertex, trial.vertex);
    if (!possible) return;
    const int two_j = site.vertex.spins.spin(forward_face(plane, x));
    ratio *= {state_.evaluate(trial) * expansion_.a[two_j + shift] / expansion_.a[two_j]};
    census.change(two_j, two_j + shift);
  });
  if (!possible || !happens(ratio.value(), random)) return false;
  state_.census = census;
  ++state_.census.twists[plane];
  for (const auto& [index, trial] : plane_) state_.commit(index, trial);
  return true;
}

}  // namespace dualym::euclidean
