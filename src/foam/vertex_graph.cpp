#include "dualym/foam/vertex_graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "dualym/foam/intertwiners.hpp"

namespace dualym {
namespace {

/// kLegTowards[a][b] is the place among link a's legs of the face that it shares with b.
constexpr auto kLegTowards = [] {
  std::array<std::array<int, kColours>, kColours> table{};
  for (int a = 0; a < kColours; ++a) {
    for (int leg = 0; leg < 6; ++leg) table[a][(a + kLegOffsets[leg]) % kColours] = leg;
  }
  return table;
}();

/// For each link, the colours of the links that it shares an occupied face with.
using Adjacency = std::array<unsigned, kColours>;

unsigned connected_to(int colour, const Adjacency& adjacent) {
  unsigned reached = 1U << colour;
  for (unsigned done = 0; done != reached;) {
    const int next = std::countr_zero(reached & ~done);
    done |= 1U << next;
    reached |= adjacent[next];
  }
  return reached;
}

struct Path {
  int end;
  int before_end;
  double factor;
};

/// Follows a line from link `from` by way of `to`, through links of two legs, until it meets one of `stops`.
///
/// Each face on the way is the matrix e = (-1)^(j - m) delta(m, -m'), read from the lower colour to the higher, and
/// each link is e / sqrt(2j + 1), read from its first leg to its second. As e^T = (-1)^n e and e e = (-1)^n, the whole
/// line is a single e times the factor.
Path follow(int from, int to, int two_j, unsigned stops, const Adjacency& adjacent) {
  int flips = from > to ? 1 : 0;
  double factor = 1;
  while ((stops >> to & 1) == 0) {
    const int next = std::countr_zero(adjacent[to] & ~(1U << from));
    flips += 1 + (kLegTowards[to][from] > kLegTowards[to][next] ? 1 : 0) + (to > next ? 1 : 0);
    factor /= std::sqrt(two_j + 1);
    from = std::exchange(to, next);
  }
  return {to, from, factor * parity_sign(flips * two_j)};
}

/// A closed loop is a line whose two ends meet in the first link's own e / sqrt(2j + 1).
double loop_factor(int first, const VertexSpins& spins, const Adjacency& adjacent) {
  const int to = std::countr_zero(adjacent[first]);
  const int two_j = spins.spin(kFaceOf[first][to]);
  const Path path = follow(first, to, two_j, 1U << first, adjacent);
  const bool reversed = kLegTowards[first][to] > kLegTowards[first][path.before_end];
  return path.factor * std::sqrt(two_j + 1) * (reversed ? parity_sign(two_j) : 1);
}

/// Fills in the part's shape, and returns the factor of its lines.
double trace_lines(VertexGraph::Part& part, unsigned nodes, const VertexSpins& spins, const Adjacency& adjacent) {
  std::array<std::array<std::uint8_t, kColours>, kColours> number{};
  boost::container::static_vector<std::array<int, 2>, 6 * kColours> starts;
  std::uint8_t node = 0;
  for (unsigned rest = nodes; rest != 0; rest &= rest - 1, ++node) {
    const int a = part.colours.emplace_back(std::countr_zero(rest));
    for (const int offset : kLegOffsets) {
      const int b = (a + offset) % kColours;
      if ((adjacent[a] >> b & 1) == 0) continue;
      number[a][b] = static_cast<std::uint8_t>(starts.size());
      starts.push_back({a, b});
      part.shape.legs.push_back({node, static_cast<std::uint8_t>(spins.spin(kFaceOf[a][b])), number[a][b]});
    }
  }
  double factor = 1;
  for (std::size_t k = 0; k < starts.size(); ++k) {
    GraphShape::Leg& leg = part.shape.legs[k];
    if (leg.partner != k) continue;
    const Path path = follow(starts[k][0], starts[k][1], leg.two_j, nodes, adjacent);
    leg.partner = number[path.end][path.before_end];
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

VertexGraph::VertexGraph(const VertexSpins& spins) {
  Adjacency adjacent{};
  unsigned unseen = 0;
  unsigned nodes = 0;
  for (int a = 0; a < kColours; ++a) {
    const SixSpins legs = spins.legs(a);
    if (!admissible(legs)) {
      factor = 0;
      return;
    }
    int valence = 0;
    for (int leg = 0; leg < 6; ++leg) {
      const unsigned occupied = legs[leg] != 0 ? 1 : 0;
      adjacent[a] |= occupied << (a + kLegOffsets[leg]) % kColours;
      valence += static_cast<int>(occupied);
    }
    if (valence > 0) unseen |= 1U << a;
    if (valence > 2) nodes |= 1U << a;
  }
  while (unseen != 0) {
    const int first = std::countr_zero(unseen);
    const unsigned links = connected_to(first, adjacent);
    unseen &= ~links;
    if ((links & nodes) == 0) {
      factor *= loop_factor(first, spins, adjacent);
    } else {
      Part& part = parts.emplace_back(Part{links});
      factor *= trace_lines(part, links & nodes, spins, adjacent);
      factor *= make_canonical(part);
    }
  }
}

}  // namespace dualym
