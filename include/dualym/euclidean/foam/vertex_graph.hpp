// The spin network round a vertex, reduced. Its nodes are the vertex's links and its lines the occupied faces, and
// any source. A link with two legs only passes a line on, so it is dropped for a factor, and what is left falls into
// connected parts.
#pragma once

#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <string>

#include "dualym/euclidean/foam/vertex.hpp"

namespace dualym::euclidean {

/// A link's legs are its six faces, and then the source.
inline constexpr int kMostLegs = 7;
inline constexpr int kMostLines = kFaces + 1;

/// A connected part whose nodes all have three or more legs. Legs are numbered through the nodes, and a line runs from
/// its leg of lower number to that of higher. Nodes are in a canonical order, so that many vertices share one shape.
struct GraphShape {
  struct Leg {
    std::uint8_t node;
    std::uint8_t two_j;
    std::uint8_t partner;

    auto operator<=>(const Leg&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm of clang-tidy 14
  };
  boost::container::static_vector<Leg, 2 * kMostLines> legs;

  [[nodiscard]] std::string key() const {
    return {reinterpret_cast<const char*>(legs.data()), legs.size() * sizeof(Leg)};
  }
};

struct VertexGraph {
  explicit VertexGraph(const SourcedSpins& vertex);

  struct Part {
    unsigned links = 0;                                      ///< the colours that it passes through
    boost::container::static_vector<int, kColours> colours;  ///< of its nodes
    GraphShape shape;
  };

  /// Of the closed loops, the dropped links and the lines' directions. Zero if some link has no intertwiner.
  double factor = 1;
  /// A part passes through at least three of the eight links.
  boost::container::static_vector<Part, 2> parts;
};

}  // namespace dualym::euclidean
