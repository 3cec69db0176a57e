#include "dualym/euclidean/foam/vertex_graph.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <utility>

#include "dualym/euclidean/foam/intertwiners.hpp"

namespace dualym::euclidean {
namespace {

/// kLegTowards[a][b] is the place among link a's legs of the face that it shares with b.
constexpr auto kLegTowards = [] {
  std::array<std::array<int, kColours>, kColours> table{};
  for (int a = 0; a < kColours; ++a) {
    for (int leg = 0; leg < 6; ++leg) table[a][(a + kLegOffsets[leg]) % kColours] = leg;
  }
  return table;
}();

/// The two links of the face at each bit of a vertex's occupancy.
constexpr auto kLinksOfBit = [] {
  std::array<std::array<int, 2>, 32> table{};
  for (int a = 0; a < kColours; ++a) {
    for (int b = 0; b < a; ++b) {
      if (kFaceOf[a][b] >= 0) table[VertexSpins::occupancy_bit(kFaceOf[a][b])] = {a, b};
    }
  }
  return table;
}();

constexpr int kSourceLeg = kMostLegs - 1;

/// One end of a line.
struct End {
  int colour;
  int leg;
};

/// The lines of a vertex, link by link.
struct Wiring {
  explicit Wiring(const SourcedSpins& given) : vertex(given) {
    const auto join = [&](End end, int far) {
      legs[end.colour] |= 1U << end.leg;
      adjacent[end.colour] |= 1U << far;
    };
    for (std::uint32_t rest = vertex.spins.occupancy(); rest != 0; rest &= rest - 1) {
      const auto [a, b] = kLinksOfBit[std::countr_zero(rest)];
      join({a, kLegTowards[a][b]}, b);
      join({b, kLegTowards[b][a]}, a);
    }
    for (unsigned rest = vertex.source; rest != 0; rest &= rest - 1) {
      const End end{std::countr_zero(rest), kSourceLeg};
      join(end, across(end).colour);
    }
  }

  [[nodiscard]] int spin(End end) const {
    return end.leg == kSourceLeg ? static_cast<int>(vertex.source >> end.colour & 1)
                                 : vertex.spins.spin(kLegFaces[end.colour][end.leg]);
  }
  [[nodiscard]] End across(End end) const {
    if (end.leg == kSourceLeg) return {std::countr_zero(vertex.source & ~(1U << end.colour)), kSourceLeg};
    const int far = (end.colour + kLegOffsets[end.leg]) % kColours;
    return {far, kLegTowards[far][end.colour]};
  }
  [[nodiscard]] unsigned connected_to(int colour) const {
    unsigned reached = 1U << colour;
    for (unsigned done = 0; done != reached;) {
      const int next = std::countr_zero(reached & ~done);
      done |= 1U << next;
      reached |= adjacent[next];
    }
    return reached;
  }

  SourcedSpins vertex;
  std::array<unsigned, kColours> legs{};      ///< those that are occupied
  std::array<unsigned, kColours> adjacent{};  ///< the colours that they lead to
};

struct Path {
  End end;
  double factor;
};

/// Follows a line from one leg, through links of two legs, until it meets one of `stops`.
///
/// Each face on the way is the matrix e = (-1)^(j - m) delta(m, -m'), read from the lower colour to the higher, and
/// each link is e / sqrt(2j + 1), read from its first leg to its second. As e^T = (-1)^n e and e e = (-1)^n, the whole
/// line is a single e times the factor. A source counts as one more face.
Path follow(End start, unsigned stops, const Wiring& wiring) {
  const int two_j = wiring.spin(start);
  End at = wiring.across(start);
  int flips = start.colour > at.colour ? 1 : 0;
  double factor = 1;
  while ((stops >> at.colour & 1) == 0) {
    const End out{at.colour, std::countr_zero(wiring.legs[at.colour] & ~(1U << at.leg))};
    const End next = wiring.across(out);
    flips += 1 + (at.leg > out.leg ? 1 : 0) + (at.colour > next.colour ? 1 : 0);
    factor /= std::sqrt(two_j + 1);
    at = next;
  }
  return {at, factor * parity_sign(flips * two_j)};
}

/// A closed loop is a line whose two ends meet in the first link's own e / sqrt(2j + 1).
double loop_factor(int first, const Wiring& wiring) {
  const End start{first, std::countr_zero(wiring.legs[first])};
  const Path path = follow(start, 1U << first, wiring);
  return path.factor * std::sqrt(wiring.spin(start) + 1);
}

/// Fills in the part's shape, and returns the factor of its lines.
double trace_lines(VertexGraph::Part& part, unsigned nodes, const Wiring& wiring) {
  std::array<std::array<std::uint8_t, kMostLegs>, kColours> number{};
  boost::container::static_vector<End, 2 * kMostLines> starts;
  std::uint8_t node = 0;
  for (unsigned rest = nodes; rest != 0; rest &= rest - 1, ++node) {
    const int a = part.colours.emplace_back(std::countr_zero(rest));
    for (unsigned legs = wiring.legs[a]; legs != 0; legs &= legs - 1) {
      const End end{a, std::countr_zero(legs)};
      number[a][end.leg] = static_cast<std::uint8_t>(starts.size());
      starts.push_back(end);
      part.shape.legs.push_back({node, static_cast<std::uint8_t>(wiring.spin(end)), number[a][end.leg]});
    }
  }
  double factor = 1;
  for (std::size_t k = 0; k < starts.size(); ++k) {
    GraphShape::Leg& leg = part.shape.legs[k];
    if (leg.partner != k) continue;
    const Path path = follow(starts[k], nodes, wiring);
    leg.partner = number[path.end.colour][path.end.leg];
    part.shape.legs[leg.partner].partner = static_cast<std::uint8_t>(k);
    factor *= path.factor;
  }
  return factor;
}

/// The part with its nodes in the order in which a breadth-first search from `root` meets them. Returns the sign from
/// the lines that this turns round.
int renumber(const VertexGraph::Part& part, const std::array<int, kColours + 1>& first_leg, int root,
             VertexGraph::Part& result) {
  std::array<int, kColours> order{root};
  std::array<int, kColours> shift{};  // from a leg's old number to its new one
  unsigned met = 1U << root;
  int nodes = 1;
  int legs = first_leg[root + 1] - first_leg[root];
  int flips = 0;
  shift[root] = -first_leg[root];
  result.colours.clear();
  result.shape.legs.clear();
  for (int k = 0; k < nodes; ++k) {
    result.colours.push_back(part.colours[order[k]]);
    for (int old = first_leg[order[k]]; old < first_leg[order[k] + 1]; ++old) {
      const GraphShape::Leg& leg = part.shape.legs[old];
      const int far = part.shape.legs[leg.partner].node;
      if ((met >> far & 1) == 0) {
        met |= 1U << far;
        order[nodes++] = far;
        shift[far] = legs - first_leg[far];
        legs += first_leg[far + 1] - first_leg[far];
      }
      const int partner = leg.partner + shift[far];
      if (old < leg.partner && old + shift[order[k]] > partner) flips += leg.two_j;
      result.shape.legs.push_back({static_cast<std::uint8_t>(k), leg.two_j, static_cast<std::uint8_t>(partner)});
    }
  }
  return parity_sign(flips);
}

/// Of the searches from the nodes with the highest spins, takes the one whose shape sorts first.
int make_canonical(VertexGraph::Part& part) {
  const VertexGraph::Part given = part;
  std::array<int, kColours + 1> first_leg{};
  std::array<std::uint32_t, kColours> signatures{};
  for (std::size_t k = 0; k < given.shape.legs.size(); ++k) {
    const GraphShape::Leg& leg = given.shape.legs[k];
    first_leg[leg.node + 1] = static_cast<int>(k) + 1;
    signatures[leg.node] = signatures[leg.node] << 4 | leg.two_j;
  }
  const std::uint32_t highest = std::ranges::max(signatures);
  VertexGraph::Part trial{given.links};
  int sign = 0;
  for (int root = 0; root < kColours; ++root) {
    if (signatures[root] != highest) continue;
    const int trial_sign = renumber(given, first_leg, root, trial);
    if (sign != 0 && !(trial.shape.legs < part.shape.legs)) continue;
    part = trial;
    sign = trial_sign;
  }
  return sign;
}

}  // namespace

VertexGraph::VertexGraph(const SourcedSpins& vertex) {
  const Wiring wiring(vertex);
  unsigned unseen = 0;
  unsigned nodes = 0;
  for (int a = 0; a < kColours; ++a) {
    if (wiring.legs[a] == 0) continue;
    if (!admissible(vertex.spins.legs(a), (vertex.source >> a & 1) != 0)) {
      factor = 0;
      return;
    }
    unseen |= 1U << a;
    if (std::popcount(wiring.legs[a]) > 2) nodes |= 1U << a;
  }
  while (unseen != 0) {
    const int first = std::countr_zero(unseen);
    const unsigned links = wiring.connected_to(first);
    unseen &= ~links;
    if ((links & nodes) == 0) {
      factor *= loop_factor(first, wiring);
    } else {
      Part& part = parts.emplace_back(Part{links});
      factor *= trace_lines(part, links & nodes, wiring);
      factor *= make_canonical(part);
    }
  }
}

}  // namespace dualym::euclidean
