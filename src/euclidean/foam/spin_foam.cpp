#include "dualym/euclidean/foam/spin_foam.hpp"

#include "dualym/euclidean/lattice/domain.hpp"

namespace dualym::euclidean {

SpinFoam::SpinFoam(const Torus& torus) : torus_(torus), sites_(torus.sites()) {
  const auto place = [&](int mu, int x_mu) {
    return (x_mu & 1) | (x_mu == 0 ? 2 : 0) | (x_mu + 1 == torus.extents[mu] ? 4 : 0);
  };
  const Domain whole(torus);
  for (int mu = 0; mu < 4; ++mu) {
    for (int x_mu = 0; x_mu < torus.extents[mu]; ++x_mu) {
      steps_[forward_colour(mu, x_mu)][place(mu, x_mu)] = whole.step_up(mu, x_mu);
      steps_[backward_colour(mu, x_mu)][place(mu, x_mu)] = whole.step_down(mu, x_mu);
    }
  }
  torus.box().for_each([&](const Coord& x) {
    Entry& entry = sites_[torus.number(x)];
    for (int mu = 0; mu < 4; ++mu) entry.places |= place(mu, x[mu]) << 3 * mu;
    entry.parities = static_cast<std::uint8_t>(parities_of(x));
  });
}

void SpinFoam::set_plaquette(int site, int plane, int two_j) {
  const int a = forward(site, kPlanes[plane][0]);
  const int b = forward(site, kPlanes[plane][1]);
  for (const int offset : {0, step(site, a), step(site, b), step(site, a) + step(site, b)}) {
    spins(site + offset).set_spin(kFaceOf[a][b], two_j);
  }
}

}  // namespace dualym::euclidean
