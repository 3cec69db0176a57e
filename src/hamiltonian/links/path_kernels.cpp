// The measurements on paths of link variables, and the table of all their kernels.

#include "dualym/hamiltonian/links/path_kernels.hpp"

#include "dualym/hamiltonian/links/path_moves.hpp"

namespace dualym::hamiltonian {
namespace {

/// Calls take(slice, 1 - tr U / 2).
template <class Take>
DUALYM_INLINE void for_each_trace(const PathTables& tables, const PathLanes& lanes, int plaquette, Slices range,
                                  Take take) {
  const Walk& round = tables.plaquettes[plaquette];
  const Stride& last = tables.strides[round.end - 1];
  lanes.for_each_product({round.first, round.end - 1}, range, [&](std::int64_t slice, const Matrix& rest) {
    take(slice, distance(rest, dagger(lanes.along(last, slice))));
  });
}

void sum_plaquettes(const PathTables& tables, const PathField& field, Slices range, WalkerNumbers* sums) {
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (int plaquette = 0; plaquette < tables.plaquette_count; ++plaquette) {
      Floats sum{};
      for_each_trace(tables, lanes, plaquette, range, [&](std::int64_t /*slice*/, Floats value) { sum += value; });
      lanes.put(sums[plaquette], sum);
    }
  });
}

void sum_slices(const PathTables& tables, const PathField& field, WalkerNumbers* sums) {
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (std::int64_t slice = 0; slice < field.slices; ++slice) lanes.put(sums[slice], Floats{});
    for (int plaquette = 0; plaquette < tables.plaquette_count; ++plaquette) {
      for_each_trace(tables, lanes, plaquette, {0, field.slices},
                     [&](std::int64_t slice, Floats value) { lanes.put(sums[slice], lanes.get(sums[slice]) + value); });
    }
  });
}

/// The part of a matrix that is tangent to the group at a link.
DUALYM_INLINE Matrix tangent_at(const Matrix& link, const Matrix& matrix) {
  return add_multiple(matrix, link, -half_trace(link, matrix));
}

/// The slices on each side that a link's mean path is taken from. Over these it turns by about half a radian.
std::int64_t reach_of(const PathLink& link, std::int64_t slices) {
  const auto wanted = static_cast<std::int64_t>(link.electric / 8) + 1;
  return wanted < (slices - 1) / 2 ? wanted : (slices - 1) / 2;
}

void sum_steps_of_a_link(const PathTables& tables, const PathLanes& lanes, int number, Slices range, StepSums& sums) {
  const PathLink& link = tables.links[number];
  const auto at = [&](std::int64_t slice) { return lanes.at(link, lanes.path(number), slice); };
  const std::int64_t reach = reach_of(link, lanes.slices());
  const auto share = splat<Floats>(1 / static_cast<double>(2 * reach + 1));
  sum_staples(tables, lanes, link, range, tables.magnetic / link.electric);
  Matrix window{};
  for (std::int64_t slice = range.first - reach; slice < range.first + reach; ++slice) window = window + at(slice);
  Floats distances{};
  Floats overlaps{};
  Floats electric_pulls{};
  Floats magnetic_pulls{};
  for (std::int64_t slice = range.first; slice < range.end; window = window - at(slice++ - reach)) {
    window = window + at(slice + reach);
    const Matrix own = at(slice);
    distances += distance(own, at(slice + 1));
    if (slice == range.first && !lanes.is_periodic()) continue;  // the step before it is not counted
    const Matrix mean = (window - own) * share;
    const Matrix towards = tangent_at(own, mean);
    overlaps += half_trace(own, mean);
    electric_pulls += half_trace(towards, tangent_at(own, at(slice - 1) + at(slice + 1)));
    magnetic_pulls += half_trace(towards, lanes.get(lanes.scratch()[slice]));
  }
  lanes.put(sums.distance, distances);
  lanes.put(sums.overlap, overlaps);
  lanes.put(sums.electric_pull, electric_pulls);
  lanes.put(sums.magnetic_pull, magnetic_pulls);
}

void sum_steps(const PathTables& tables, const PathField& field, Slices range, StepSums* sums) {
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (int link = 0; link < tables.link_count; ++link) sum_steps_of_a_link(tables, lanes, link, range, sums[link]);
  });
}

// With F = tr U S^dagger, j (j + 1) is minus the Laplacian, and takes exp F to (3/4 F - |grad F|^2) exp F. The gradient
// is the vector part of U S^dagger.
void apply_to_the_trial(const PathTables& tables, const PathField& field, std::int64_t slice, WalkerNumbers* values) {
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (int link = 0; link < tables.link_count; ++link) {
      const Matrix staples = staples_of_the_trial(tables, lanes, tables.links[link], slice);
      const Matrix own = times<1, -1>(lanes.get(lanes.path(link)[slice]), staples);
      lanes.put(values[link], 1.5F * own.w - fused(own.x, own.x, fused(own.y, own.y, own.z * own.z)));
    }
  });
}

void smear(const PathTables& tables, const PathField& field, float weight, WalkerMatrices* links) {
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (std::int64_t link = 0; link < tables.link_count; ++link) {
      sum_staples(tables, lanes, tables.links[link], {0, field.slices}, weight);
      for (std::int64_t slice = 0; slice < field.slices; ++slice) {
        const Matrix sum = lanes.get(lanes.path(link)[slice]) + lanes.get(field.scratch[slice]);
        lanes.put(links[link * field.slices + slice], sum * (1 / square_root(half_trace(sum, sum))));
      }
    }
  });
}

void multiply(const Stride* strides, Walk walk, const PathField& field, WalkerMatrices* products) {
  for_all_walkers(strides, field, [&](const PathLanes& lanes) {
    for (std::int64_t slice = 0; slice < field.slices; ++slice) lanes.put(products[slice], lanes.product(walk, slice));
  });
}

constexpr PathKernels kPathKernels{heat_bath, overrelax,          regauge, turn,    sum_plaquettes, sum_slices,
                                   sum_steps, apply_to_the_trial, smear,   multiply};

}  // namespace

const PathKernels& PathKernels::of(Lanes<kLanes>) { return kPathKernels; }

}  // namespace dualym::hamiltonian
