#include "dualym/euclidean/foam/intertwiners.hpp"

#include <stdexcept>

namespace dualym::euclidean {
namespace {

SpinRange first_range(const SixSpins& n) { return coupled({n[0], n[1]}) & coupled({n[2], n[3], n[4], n[5]}); }
SpinRange second_range(const SixSpins& n, int i0) { return coupled({n[2], n[3]}) & coupled({i0, n[4], n[5]}); }
SpinRange third_range(const SixSpins& n, int i0, int i1) { return coupled({n[4], n[5]}) & coupled({i0, i1}); }

/// Calls visit(i0, i1, range of i2) in lexical order, until it returns true.
template <class Visit>
void for_each_label_pair(const SixSpins& legs, Visit visit) {
  const SpinRange first = first_range(legs);
  for (int i0 = first.low; i0 <= first.high; i0 += 2) {
    const SpinRange second = second_range(legs, i0);
    for (int i1 = second.low; i1 <= second.high; i1 += 2) {
      if (visit(i0, i1, third_range(legs, i0, i1))) return;
    }
  }
}

}  // namespace

int intertwiner_count(const SixSpins& legs) {
  int count = 0;
  for_each_label_pair(legs, [&](int /*i0*/, int /*i1*/, SpinRange third) {
    count += third.size();
    return false;
  });
  return count;
}

Intertwiner nth_intertwiner(const SixSpins& legs, int which) {
  std::optional<Intertwiner> found;
  for_each_label_pair(legs, [&](int i0, int i1, SpinRange third) {
    if (which < third.size()) found = Intertwiner::of(i0, i1, third.low + 2 * which);
    which -= third.size();
    return found.has_value();
  });
  return found.value();
}

LabelOffsets offsets_of(const SixSpins& legs, Intertwiner labels) {
  const int i0 = labels.label(0);
  const int i1 = labels.label(1);
  return {(i0 - first_range(legs).low) / 2, (i1 - second_range(legs, i0).low) / 2,
          (labels.label(2) - third_range(legs, i0, i1).low) / 2};
}

std::optional<Intertwiner> from_offsets(const SixSpins& legs, const LabelOffsets& offsets) {
  const SpinRange first = first_range(legs);
  const int i0 = first.low + 2 * offsets[0];
  if (!first.contains(i0)) return {};
  const SpinRange second = second_range(legs, i0);
  const int i1 = second.low + 2 * offsets[1];
  if (!second.contains(i1)) return {};
  const SpinRange third = third_range(legs, i0, i1);
  const int i2 = third.low + 2 * offsets[2];
  if (!third.contains(i2)) return {};
  return Intertwiner::of(i0, i1, i2);
}

IntertwinerSpaces::Space IntertwinerSpaces::describe(const SixSpins& legs) {
  const int dimension = intertwiner_count(legs);
  return {dimension, dimension > 0 ? nth_intertwiner(legs, 0) : Intertwiner{}};
}

}  // namespace dualym::euclidean
