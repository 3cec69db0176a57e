#include "dualym/hamiltonian/space/unit_cell.hpp"

#include <cstddef>
#include <numbers>

namespace dualym::hamiltonian {
namespace {

constexpr Place kHere{0, 0, 0};
constexpr Place kAlongX{1, 0, 0};
constexpr Place kAlongY{0, 1, 0};
constexpr Place kAlongZ{0, 0, 1};
constexpr Place kAlongBoth{1, 1, 0};
constexpr Place kAgainstX{-1, 0, 0};
constexpr Place kAlongXAgainstY{1, -1, 0};

constexpr Rotation kMirrorOfX{kAgainstX, kAlongY, kAlongZ};
constexpr Rotation kExchangeOfXAndY{kAlongY, kAlongX, kAlongZ};
constexpr Rotation kExchangeOfYAndZ{kAlongX, kAlongZ, kAlongY};

// The axes of these two lattices are 60 degrees apart.
constexpr std::array<Position, 3> kObliqueAxes{{{1, 0, 0}, {0.5, std::numbers::sqrt3 / 2, 0}, {0, 0, 1}}};
constexpr Rotation kSixthOfATurn{kAlongY, {-1, 1, 0}, kAlongZ};

UnitCell make_square_cell() {
  enum { kX, kY, kZ };
  enum { kXy, kXz, kYz };
  return {.bonds = {{"x", {{{kHere}, {kAlongX}}}, {0, 1}},
                    {"y", {{{kHere}, {kAlongY}}}, {2, 3}},
                    {"z", {{{kHere}, {kAlongZ}}}, {4, 5}}},
          .faces = {{"xy", {{kHere, kX}, {kAlongX, kY}, {kAlongY, kX}, {kHere, kY}}, kZ},
                    {"xz", {{kHere, kX}, {kAlongX, kZ}, {kAlongZ, kX}, {kHere, kZ}}, kY},
                    {"yz", {{kHere, kY}, {kAlongY, kZ}, {kAlongZ, kY}, {kHere, kZ}}, kX}},
          .solid = {{kHere, kYz}, {kAlongX, kYz}, {kHere, kXz}, {kAlongY, kXz}, {kHere, kXy}, {kAlongZ, kXy}},
          .rows = {{kX, kY, kAlongX, {{kHere, kXy}}},
                   {kX, kZ, kAlongX, {{kHere, kXz}}},
                   {kY, kX, kAlongY, {{kHere, kXy}}},
                   {kY, kZ, kAlongY, {{kHere, kYz}}},
                   {kZ, kX, kAlongZ, {{kHere, kXz}}},
                   {kZ, kY, kAlongZ, {{kHere, kYz}}}},
          .way_along_x = {{kHere, kX}},
          .generators = {kMirrorOfX, kExchangeOfXAndY, kExchangeOfYAndZ}};
}

UnitCell make_triangular_cell() {
  enum { kX, kY, kDiagonal };
  enum { kUp, kDown };
  return {.axes = kObliqueAxes,
          .bonds = {{"x", {{{kHere}, {kAlongX}}}, {0, 1}},
                    {"y", {{{kHere}, {kAlongY}}}, {2, 3}},
                    {"d", {{{kAlongX}, {kAlongY}}}, {4, 5}}},
          .faces = {{"up", {{kHere, kX}, {kHere, kDiagonal}, {kHere, kY}}},
                    {"down", {{kAlongX, kY}, {kAlongY, kX}, {kHere, kDiagonal}}}},
          .rows = {{kX, kY, kAlongX, {{kHere, kUp}, {kHere, kDown}}},
                   {kY, kX, kAlongY, {{kHere, kUp}, {kHere, kDown}}},
                   {kX, kY, kAlongXAgainstY, {{kHere, kDown}, {kAlongX, kUp}}}},
          .way_along_x = {{kHere, kX}},
          .generators = {kSixthOfATurn, kExchangeOfXAndY}};
}

UnitCell make_honeycomb_cell() {
  enum { kA, kB };
  enum { kX, kY, kZ };
  return {
      .axes = kObliqueAxes,
      .edge = 3,
      .sites = {kAlongBoth, kHere},
      .bonds = {{"x", {{{kHere, kA}, {kAlongX, kB}}}, {kX, kX}},
                {"y", {{{kHere, kA}, {kAlongY, kB}}}, {kY, kY}},
                {"z", {{{kHere, kA}, {kHere, kB}}}, {kZ, kZ}}},
      .faces = {{"hexagon", {{kHere, kX}, {kAlongX, kZ}, {kAlongX, kY}, {kAlongY, kX}, {kAlongY, kZ}, {kHere, kY}}}},
      .rows = {{kX, kY, kAlongX, {Part{}}}, {kY, kX, kAlongY, {Part{}}}, {kX, kY, kAlongXAgainstY, {Part{}}}},
      .way_along_x = {{kHere, kX}, {kAlongX, kZ}},
      .generators = {kSixthOfATurn, kExchangeOfXAndY}};
}

}  // namespace

const UnitCell& unit_cell(Geometry geometry) {
  static const std::array cells{make_square_cell(), make_triangular_cell(), make_honeycomb_cell()};
  return cells.at(static_cast<std::size_t>(geometry));
}

}  // namespace dualym::hamiltonian
