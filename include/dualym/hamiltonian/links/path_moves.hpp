// The moves of paths of link variables. For kernels only. docs/uncut.md gives the weight.
#pragma once

#include <cstdint>

#include "dualym/hamiltonian/links/path_lanes.hpp"
#include "dualym/su2/heat_bath.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::hamiltonian {
namespace {

/// The random numbers of one link or site.
class ItemRandom {
 public:
  DUALYM_INLINE ItemRandom(const Stream& stream, int item, const PathLanes& lanes) : stream_(stream) {
    for (int lane = 0; lane < kFloatLanes; ++lane) places_[lane] = item * kWalkers + lanes.first_walker() + lane;
  }

  [[nodiscard]] DUALYM_INLINE RandomWordsOf<FloatWords> words(std::int64_t slice) const {
    return philox_at<Floats>(stream_, places_, static_cast<std::uint32_t>(slice));
  }

 private:
  Stream stream_;
  std::uint32_t places_[kFloatLanes]{};
};

DUALYM_INLINE int count_of(FloatMask mask) { return __builtin_popcount(lane_bits(mask)); }

/// The heat bath has a long chain of dependent steps, so those of this many matrices are worked out side by side.
constexpr int kBatchOfTries = 4;

/// One try of the heat bath for each of some matrices U, under the weight exp(coupling tr U S^dagger / 2).
class Tries {
 public:
  DUALYM_INLINE Tries(const ItemRandom& random, float coupling) : random_(random), coupling_(coupling) {}  // NOLINT

  /// `draw` tells it from the item's other tries. U changes at a later call of add() or finish().
  DUALYM_INLINE void add(const PathLanes& lanes, WalkerMatrices& matrix, const Matrix& sum, std::int64_t draw) {
    matrices_[count_] = &matrix;
    sums_[count_] = sum;
    words_[count_] = random_.words(draw);
    if (++count_ == kBatchOfTries) finish(lanes);
  }

  [[gnu::noinline]] void finish(const PathLanes& lanes) {
    Draw<Floats> draws[kBatchOfTries];
    for (int k = 0; k < count_; ++k) draws[k].take_uniforms(words_[k]);
    for (int k = 0; k < count_; ++k) draws[k].take_angles(words_[k].d);
    Floats inverses[kBatchOfTries];
    Try<Floats> tries[kBatchOfTries];
    for (int k = 0; k < count_; ++k) {
      const Floats size = square_root(half_trace(sums_[k], sums_[k]));
      inverses[k] = 1 / size;
      tries[k] = try_heat_bath(draws[k], size * coupling_, inverses[k] * (1 / coupling_));
    }
    for (int k = 0; k < count_; ++k) {
      const Matrix fresh = renormalized(times(tries[k].matrix, sums_[k] * inverses[k]));
      lanes.put(*matrices_[k], select(tries[k].accepted, fresh, lanes.get(*matrices_[k])));
      accepted += count_of(tries[k].accepted);
    }
    count_ = 0;
  }

  std::int64_t accepted = 0;

 private:
  ItemRandom random_;
  float coupling_;
  int count_ = 0;
  WalkerMatrices* matrices_[kBatchOfTries];
  Matrix sums_[kBatchOfTries];
  RandomWordsOf<FloatWords> words_[kBatchOfTries];
};

/// One link's path, under the pull of its plaquettes. Its sums S are in units of its electric coupling.
class PulledPath {
 public:
  /// An open end has half a step's magnetic term, and the trial state.
  DUALYM_INLINE PulledPath(const PathTables& tables, const PathLanes& lanes, int link, Slices range)
      : lanes_(lanes), link_(tables.links[link]), path_(lanes.path(link)), range_(range) {
    sum_staples(tables, lanes, link_, range, tables.magnetic / link_.electric);
    if (lanes.is_periodic()) return;
    if (range.first == 0) add_the_trial(tables, 0);
    if (range.end == lanes.slices()) add_the_trial(tables, range.end - 1);
  }

  /// Calls take(slice, its sum) for the slices of one parity, but for the last of a periodic time, which may be next to
  /// the first.
  template <class Take>
  DUALYM_INLINE void for_every_other(int parity, Take take) const {
    const std::int64_t end = range_.end - (lanes_.is_periodic() ? 1 : 0);
    for (std::int64_t slice = range_.first + parity; slice < end; slice += 2) {
      fetch_for_the_next_link(slice);
      take(slice, sum_at(slice));
    }
  }
  template <class Take>
  DUALYM_INLINE void for_the_closing_slice(Take take) const {
    if (lanes_.is_periodic()) take(range_.end - 1, sum_at(range_.end - 1));
  }

 private:
  DUALYM_INLINE void add_the_trial(const PathTables& tables, std::int64_t slice) const {
    WalkerMatrices& pull = lanes_.scratch()[slice];
    const Matrix trial = staples_of_the_trial(tables, lanes_, link_, slice);
    lanes_.put(pull, add_multiple(lanes_.get(pull) * splat<Floats>(0.5), trial, splat<Floats>(2 / link_.electric)));
  }

  // A slice takes two lines of the cache.
  DUALYM_INLINE void fetch_for_the_next_link(std::int64_t slice) const {
    for (int k = 0; k < link_.fetched_count; ++k) {
      const WalkerMatrices& matrix = lanes_.path(link_.fetched[k])[slice];
      __builtin_prefetch(&matrix.w);
      __builtin_prefetch(&matrix.y);
    }
  }

  [[nodiscard]] DUALYM_INLINE Matrix sum_at(std::int64_t slice) const {
    return lanes_.at(link_, path_, slice - 1) + lanes_.at(link_, path_, slice + 1) +
           lanes_.get(lanes_.scratch()[slice]);
  }

  PathLanes lanes_;
  PathLink link_;
  WalkerMatrices* path_;
  Slices range_;
};

inline std::int64_t heat_bath(const PathTables& tables, const PathField& field, Slices range, const Stream& stream) {
  std::int64_t accepted = 0;
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (int link = 0; link < tables.link_count; ++link) {
      const PulledPath pulled(tables, lanes, link, range);
      Tries tries(ItemRandom(stream, link, lanes), tables.links[link].electric);
      const auto add = [&](std::int64_t slice, const Matrix& sum) {
        tries.add(lanes, lanes.path(link)[slice], sum, slice);
      };
      for (int parity = 0; parity < 2; ++parity) {
        pulled.for_every_other(parity, add);
        tries.finish(lanes);
      }
      pulled.for_the_closing_slice(add);
      tries.finish(lanes);
      accepted += tries.accepted;
    }
  });
  return accepted;
}

inline void overrelax(const PathTables& tables, const PathField& field, Slices range) {
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (int link = 0; link < tables.link_count; ++link) {
      const PulledPath pulled(tables, lanes, link, range);
      WalkerMatrices* path = lanes.path(link);
      const auto reflect = [&](std::int64_t slice, const Matrix& sum) {
        lanes.put(path[slice], renormalized(mirrored(lanes.get(path[slice]), sum, half_trace(sum, sum))));
      };
      for (int parity = 0; parity < 2; ++parity) pulled.for_every_other(parity, reflect);
      pulled.for_the_closing_slice(reflect);
    }
  });
}

/// The links along time at one site. Given the links of space, they are independent of one another.
class TimeLine {
 public:
  DUALYM_INLINE TimeLine(const PathTables& tables, const PathLanes& lanes, int site)
      : tables_(tables), lanes_(lanes), site_(site), star_(tables.stars[site]) {}

  /// Returns how many tries were accepted.
  [[nodiscard]] std::int64_t redraw(const Stream& stream) const {
    Tries tries(ItemRandom(stream, site_, lanes_), 1);
    WalkerMatrices* after = lanes_.scratch();  // by slice, the link that follows it
    const std::int64_t last = lanes_.slices() - 1;
    for (std::int64_t slice = 0; slice < last; ++slice) {
      lanes_.put(after[slice], identity());
      tries.add(lanes_, after[slice], staples_after(slice), slice);
    }
    if (lanes_.is_periodic()) tries.add(lanes_, lanes_.closer(site_), staples_of_the_closer(), last);
    tries.finish(lanes_);
    gauge_away();
    return tries.accepted;
  }

 private:
  [[nodiscard]] DUALYM_INLINE Floats coupling_of(const Stride& leg) const {
    return splat<Floats>(tables_.links[leg.link].electric);
  }

  [[nodiscard]] DUALYM_INLINE Matrix staples_after(std::int64_t slice) const {
    Matrix sum{};
    for (int k = star_.first; k < star_.end; ++k) {
      const Stride& leg = tables_.strides[k];
      sum = add_product<1, -1>(sum, lanes_.along(leg, slice) * coupling_of(leg), lanes_.along(leg, slice + 1));
    }
    return sum;
  }

  [[nodiscard]] Matrix staples_of_the_closer() const {
    Matrix sum{};
    for (int k = star_.first; k < star_.end; ++k) {
      const Stride& leg = tables_.strides[k];
      const PathLink& link = tables_.links[leg.link];
      const Matrix beyond = lanes_.get(lanes_.closer(link.from + link.to - site_));
      sum = add_product<1, -1>(sum, times(lanes_.along(leg, lanes_.slices() - 1) * coupling_of(leg), beyond),
                               lanes_.along(leg, 0));
    }
    return sum;
  }

  /// Each slice is transformed by the product of the links before it.
  void gauge_away() const {
    WalkerMatrices* products = lanes_.scratch();
    Matrix product = identity();
    for (std::int64_t slice = 0; slice + 1 < lanes_.slices(); ++slice) {
      product = renormalized(times(product, lanes_.get(products[slice])));
      lanes_.put(products[slice], product);
    }
    if (lanes_.is_periodic())
      lanes_.put(lanes_.closer(site_), renormalized(times(product, lanes_.get(lanes_.closer(site_)))));
    for (int k = star_.first; k < star_.end; ++k) {
      const Stride& leg = tables_.strides[k];
      for (std::int64_t slice = 1; slice < lanes_.slices(); ++slice) {
        const Matrix moved = times(lanes_.get(products[slice - 1]), lanes_.along(leg, slice));
        lanes_.put(lanes_.path(leg.link)[slice], directed(moved, splat<Floats>(leg.direction)));
      }
    }
  }

  const PathTables& tables_;
  PathLanes lanes_;
  int site_;
  Star star_;
};

inline std::int64_t regauge(const PathTables& tables, const PathField& field, const Stream& stream) {
  std::int64_t accepted = 0;
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (int site = 0; site < tables.site_count; ++site) accepted += TimeLine(tables, lanes, site).redraw(stream);
  });
  return accepted;
}

/// A rotation by any angle about the axis of a matrix, with which it therefore commutes. It is NaN if there is no axis.
DUALYM_INLINE Matrix rotation_about(const Matrix& axis, FloatWords word) {
  const Angle<Floats> angle = angle_of(uniform_lanes(word));
  const Floats scale = angle.sine / square_root(fused(axis.x, axis.x, fused(axis.y, axis.y, axis.z * axis.z)));
  return {angle.cosine, axis.x * scale, axis.y * scale, axis.z * scale};
}

// A rotation that commutes with the closing link of the link's first site changes no step's electric weight. At a high
// temperature the steps are so stiff that no other move carries a link round the group.
inline int turn_link(const PathTables& tables, const PathLanes& lanes, int number, const Stream& stream) {
  const PathLink& link = tables.links[number];
  WalkerMatrices* path = lanes.path(number);
  sum_staples(tables, lanes, link, {0, lanes.slices()}, tables.magnetic);
  Matrix pull{};
  for (std::int64_t slice = 0; slice < lanes.slices(); ++slice)
    pull = add_product<1, -1>(pull, lanes.get(lanes.scratch()[slice]), lanes.get(path[slice]));
  const RandomWordsOf<FloatWords> words = ItemRandom(stream, number, lanes).words(0);
  const Matrix rotation = rotation_about(lanes.get(lanes.closer(link.from)), words.a);
  const FloatMask accepted = logarithm(uniform_lanes(words.b)) < half_trace(rotation - identity(), pull);
  const Matrix factor = select(accepted, rotation, identity());
  for (std::int64_t slice = 0; slice < lanes.slices(); ++slice)
    lanes.put(path[slice], renormalized(times(factor, lanes.get(path[slice]))));
  return count_of(accepted);
}

inline std::int64_t turn(const PathTables& tables, const PathField& field, const Stream& stream) {
  std::int64_t accepted = 0;
  for_all_walkers(tables.strides, field, [&](const PathLanes& lanes) {
    for (int link = 0; link < tables.link_count; ++link) accepted += turn_link(tables, lanes, link, stream);
  });
  return accepted;
}

}  // namespace
}  // namespace dualym::hamiltonian
// NOLINTEND(modernize-avoid-c-arrays)
