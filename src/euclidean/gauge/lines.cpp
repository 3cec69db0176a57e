#include "dualym/euclidean/gauge/lines.hpp"

#include <algorithm>
#include <cstddef>

#include "dualym/euclidean/lattice/transport.hpp"

namespace dualym::euclidean {

MatrixField links_along(const LinkField& field, int mu, double beta) {
  MatrixField links(volume(field.domain().owned().size));
  for (int parity = 0; parity < 2; ++parity) field.kernels().gather(field.view(mu, parity), beta, &links[0].w);
  return links;
}

MatrixField lines_through(const Slabs& slabs, const MatrixField& links, const Domain& domain, Team& team) {
  const Box& owned = domain.owned();
  const std::size_t slice = volume(owned.layer(3, 0).size);
  const auto starts_before = [&](int end) {
    std::size_t count = 0;
    for (int x3 = owned.lower[3]; x3 < end; ++x3) count += slabs.start_at(x3) ? 1 : 0;
    return count;
  };
  MatrixField lines(starts_before(owned.upper(3)) * slice);
  MatrixField line(slice);
  walk_back_in_time(line, slabs.offset, domain, team, [&](int x3) {
    const Su2* here = &links[(x3 - owned.lower[3]) * slice];
    const bool top = slabs.start_at(x3 + 1);
    for (std::size_t site = 0; site < slice; ++site) line[site] = top ? here[site] : here[site] * line[site];
    if (slabs.start_at(x3)) std::ranges::copy(line, &lines[starts_before(x3) * slice]);
  });
  return lines;
}

}  // namespace dualym::euclidean
