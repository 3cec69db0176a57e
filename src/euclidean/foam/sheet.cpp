#include "dualym/euclidean/foam/sheet.hpp"

#include <utility>

namespace dualym::euclidean {

std::vector<int> span_sheet(const Sheet& sheet, SpinFoam& foam) {
  const Torus& torus = foam.torus();
  std::vector<int> sites;
  torus.box().layer(1, 0).layer(2, 0).for_each([&](const Coord& x) {
    if (!sheet.contains(torus, x[0], x[3])) return;
    const int site = sites.emplace_back(static_cast<int>(torus.number(x)));
    for (const auto& [along, across] : {std::pair{0, 3}, std::pair{3, 0}}) {
      foam.toggle_source(site, along);
      foam.toggle_source(site + foam.step(site, foam.forward(site, across)), along);
    }
  });
  return sites;
}

}  // namespace dualym::euclidean
