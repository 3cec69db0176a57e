// The paths of as many walkers as a vector holds, and the products along walks. For kernels only.
#pragma once

#include <cstdint>

#include "dualym/hamiltonian/links/path_kernels.hpp"
#include "dualym/su2/quaternion_lanes.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::hamiltonian {
namespace {

using Matrix = QuaternionOf<Floats>;

DUALYM_INLINE Matrix add_multiple(const Matrix& sum, const Matrix& term, Floats factor) {
  return {fused(term.w, factor, sum.w), fused(term.x, factor, sum.x), fused(term.y, factor, sum.y),
          fused(term.z, factor, sum.z)};
}

/// Its dagger if the direction is -1.
DUALYM_INLINE Matrix directed(const Matrix& a, Floats direction) {
  return {a.w, a.x * direction, a.y * direction, a.z * direction};
}

/// 1 - tr a b^dagger / 2, in a form that does not cancel where they are close.
DUALYM_INLINE Floats distance(const Matrix& a, const Matrix& b) {
  const Matrix difference = a - b;
  return half_trace(difference, difference) * 0.5F;
}

DUALYM_INLINE Matrix identity() { return {splat<Floats>(1), Floats{}, Floats{}, Floats{}}; }

class PathLanes {
 public:
  DUALYM_INLINE PathLanes(const Stride* strides, const PathField& field, int first_walker)
      : strides_(strides), field_(field), first_walker_(kFloatLanes == kWalkers ? 0 : first_walker) {}

  [[nodiscard]] DUALYM_INLINE int first_walker() const { return kFloatLanes == kWalkers ? 0 : first_walker_; }
  [[nodiscard]] DUALYM_INLINE std::int64_t slices() const { return field_.slices; }
  [[nodiscard]] DUALYM_INLINE bool is_periodic() const { return field_.closers != nullptr; }
  [[nodiscard]] DUALYM_INLINE WalkerMatrices* path(std::int64_t link) const {
    return field_.links + link * field_.slices;
  }
  [[nodiscard]] DUALYM_INLINE WalkerMatrices& closer(int site) const { return field_.closers[site]; }
  [[nodiscard]] DUALYM_INLINE WalkerMatrices* scratch() const { return field_.scratch; }

  [[nodiscard]] DUALYM_INLINE Floats get(const WalkerNumbers& from) const {
    return *reinterpret_cast<const Floats*>(from.of + first_walker());
  }
  [[nodiscard]] DUALYM_INLINE Matrix get(const WalkerMatrices& from) const {
    return {get(from.w), get(from.x), get(from.y), get(from.z)};
  }
  DUALYM_INLINE void put(WalkerNumbers& to, Floats value) const {
    *reinterpret_cast<Floats*>(to.of + first_walker()) = value;
  }
  DUALYM_INLINE void put(WalkerMatrices& to, const Matrix& value) const {
    put(to.w, value.w);
    put(to.x, value.x);
    put(to.y, value.y);
    put(to.z, value.z);
  }

  /// Calls take(slice, the product along the walk there).
  template <class Take>
  DUALYM_INLINE void for_each_product(Walk walk, Slices range, Take take) const {
    if (walk.end - walk.first == 3) return for_each_product_of_three(strides_ + walk.first, range, take);
    for (std::int64_t slice = range.first; slice < range.end; ++slice) take(slice, product(walk, slice));
  }

  [[nodiscard]] DUALYM_INLINE Matrix product(Walk walk, std::int64_t slice) const {
    Matrix result = along(strides_[walk.first], slice);
    for (int k = walk.first + 1; k < walk.end; ++k) result = times(result, along(strides_[k], slice));
    return result;
  }

  [[nodiscard]] DUALYM_INLINE Matrix along(const Stride& stride, std::int64_t slice) const {
    return directed(get(path(stride.link)[slice]), splat<Floats>(stride.direction));
  }

  /// A link at a slice that may lie up to a period beyond either end, from where it is carried. Beyond an open end it
  /// is 0.
  [[nodiscard]] DUALYM_INLINE Matrix at(const PathLink& link, const WalkerMatrices* own, std::int64_t slice) const {
    return slice >= 0 && slice < slices() ? get(own[slice]) : beyond_an_end(link, own, slice);
  }

 private:
  [[nodiscard]] [[gnu::noinline]] Matrix beyond_an_end(const PathLink& link, const WalkerMatrices* own,
                                                       std::int64_t slice) const {
    if (!is_periodic()) return Matrix{};
    const Matrix from = get(closer(link.from));
    const Matrix to = get(closer(link.to));
    if (slice < 0) return times(times<-1, 1>(from, get(own[slice + slices()])), to);
    return times<1, -1>(times(from, get(own[slice - slices()])), to);
  }

  /// A square's staple, on which most time is spent.
  template <class Take>
  DUALYM_INLINE void for_each_product_of_three(const Stride* strides, Slices range, Take take) const {
    const WalkerMatrices* paths[]{path(strides[0].link), path(strides[1].link), path(strides[2].link)};
    const Floats directions[]{splat<Floats>(strides[0].direction), splat<Floats>(strides[1].direction),
                              splat<Floats>(strides[2].direction)};
    for (std::int64_t slice = range.first; slice < range.end; ++slice) {
      const auto factor = [&](int k) { return directed(get(paths[k][slice]), directions[k]); };
      take(slice, times(times(factor(0), factor(1)), factor(2)));
    }
  }

  const Stride* strides_;
  PathField field_;
  int first_walker_;
};

/// Calls work(lanes) until every walker has had its turn.
template <class Work>
DUALYM_INLINE void for_all_walkers(const Stride* strides, const PathField& field, Work work) {
  for (int first = 0; first < kWalkers; first += kFloatLanes) work(PathLanes(strides, field, first));
}

/// Puts a link's staples, summed and times the weight, in the scratch.
DUALYM_INLINE void sum_staples(const PathTables& tables, const PathLanes& lanes, const PathLink& link, Slices range,
                               float weight) {
  WalkerMatrices* sums = lanes.scratch();
  const auto factor = splat<Floats>(weight);
  for (std::int64_t slice = range.first; slice < range.end; ++slice) lanes.put(sums[slice], Matrix{});
  for (int staple = link.first_staple; staple < link.end_staple; ++staple) {
    lanes.for_each_product(tables.staples[staple].walk, range, [&](std::int64_t slice, const Matrix& product) {
      lanes.put(sums[slice], add_multiple(lanes.get(sums[slice]), product, factor));
    });
  }
}

/// The sum S of a link's staples for which the logarithm of the trial state has the term tr U S^dagger.
inline Matrix staples_of_the_trial(const PathTables& tables, const PathLanes& lanes, const PathLink& link,
                                   std::int64_t slice) {
  Matrix sum{};
  for (int number = link.first_staple; number < link.end_staple; ++number) {
    const Staple& staple = tables.staples[number];
    sum = add_multiple(sum, lanes.product(staple.walk, slice), splat<Floats>(staple.trial));
  }
  return sum;
}

}  // namespace
}  // namespace dualym::hamiltonian
// NOLINTEND(modernize-avoid-c-arrays)
