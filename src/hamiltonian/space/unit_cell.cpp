#include "dualym/hamiltonian/space/unit_cell.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Place kHere{0, 0, 0};
constexpr Place kAlongX{1, 0, 0};
constexpr Place kAlongY{0, 1, 0};
constexpr Place kAlongZ{0, 0, 1};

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
                   {kZ, kY, kAlongZ, {{kHere, kYz}}}}};
}

}  // namespace

const UnitCell& square_cell() {
  static const UnitCell cell = make_square_cell();
  return cell;
}

}  // namespace dualym::hamiltonian
