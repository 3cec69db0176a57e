// The storage of a foam of spins alone.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "dualym/euclidean/foam/vertex.hpp"
#include "dualym/euclidean/lattice/torus.hpp"

namespace dualym::euclidean {

/// The plaquette spins of a whole torus, with no intertwiners. Sites go by their global numbers, which must fit an int.
class SpinFoam {
 public:
  explicit SpinFoam(const Torus& torus);

  static constexpr std::size_t kBytesPerSite = 16;

  [[nodiscard]] const Torus& torus() const { return torus_; }
  [[nodiscard]] const VertexSpins& spins(int site) const { return sites_[site].spins; }
  VertexSpins& spins(int site) { return sites_[site].spins; }

  [[nodiscard]] unsigned source(int site) const { return sites_[site].source; }
  [[nodiscard]] SourcedSpins vertex(int site) const { return {spins(site), source(site)}; }
  /// Puts the source on a site's forward link, or takes it off. It must end up as loops that share no vertex.
  void toggle_source(int site, int mu) {
    const int colour = forward(site, mu);
    for (const int end : {site, site + step(site, colour)}) sites_[end].source ^= 1U << colour;
  }

  /// The colours of the two links by which a loop passes a site, or none.
  void set_source(int site, unsigned colours) { sites_[site].source = static_cast<std::uint8_t>(colours); }
  [[nodiscard]] int parities(int site) const { return sites_[site].parities; }
  /// The offset to the other end of a site's link of some colour.
  [[nodiscard]] int step(int site, int colour) const {
    return steps_[colour][sites_[site].places >> 3 * (colour & 3) & 7];
  }
  [[nodiscard]] int forward(int site, int mu) const { return forward_colour(mu, parities(site) >> mu); }

  [[nodiscard]] Cube cube(int site, int omitted) const {
    const CubeColour& colour = kCubeColours[omitted][parities(site)];
    return {colour, site, {step(site, colour.links[0]), step(site, colour.links[1]), step(site, colour.links[2])}};
  }
  [[nodiscard]] SixSpins sides(const Cube& cube) const {
    return cube_sides(*cube.colour, spins(cube.corners[0]), spins(cube.corners[7]));
  }
  void set_sides(const Cube& cube, const SixSpins& sides) {
    for (int c = 0; c < 8; ++c) spins(cube.corners[c]).set_corner(*cube.colour, c, sides);
  }

  /// The same for sides that all swap spin 0 and spin 1/2.
  void flip(const Cube& cube) {
    VertexSpins halves;
    for (const int face : cube.colour->faces) halves.set_spin(face, 1);
    for (const int corner : cube.corners) {
      for (int k = 0; k < 3; ++k) spins(corner).words[k] ^= halves.words[k];
    }
  }

  /// The plaquette of an orientation whose lowest corner is `site`.
  [[nodiscard]] int plaquette(int site, int plane) const {
    return spins(site).spin(kFaceOf[forward(site, kPlanes[plane][0])][forward(site, kPlanes[plane][1])]);
  }
  void set_plaquette(int site, int plane, int two_j);

 private:
  struct Entry {
    VertexSpins spins;
    std::uint16_t places = 0;  ///< three bits a direction: odd, first, last
    std::uint8_t parities = 0;
    std::uint8_t source = 0;
  };
  static_assert(sizeof(Entry) == kBytesPerSite);

  Torus torus_;
  std::vector<Entry> sites_;
  std::array<std::array<int, 8>, kColours> steps_{};
};

}  // namespace dualym::euclidean
