#include "dualym/hamiltonian/moves/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dualym/hamiltonian/moves/draws.hpp"
#include "dualym/hamiltonian/space/rows.hpp"

namespace dualym::hamiltonian {
namespace {

// In units of the links' memory. They were tuned on the benchmarks of docs/performance.md.
constexpr double kWindow = 5;
constexpr double kWindowOfSpinHalf = 3;
constexpr double kLongestShift = 3.5;  // well into the confined phase
constexpr double kCubeWindow = 1.2;
constexpr double kPlaneWindow = 2;

// The tries in a window of the two moves for spins above 1/2.
constexpr double kTriesWithinBubbles = 0.6;
constexpr double kTriesOfSpinsInTheVacuum = 0.1;
constexpr double kTriesOfSpinsWithAString = 0.25;
constexpr double kTriesOfSpinsInAFurtherPart = 0.25;

constexpr double kCubesInAWindow = 1.5;
constexpr double kPlanesInAWindow = 4;
// On the cubic lattice.
constexpr double kCubesAtAPlaquette = 2;
constexpr double kPlanesAtAPlaquette = 1;
/// At strong coupling a window is long and nearly empty. Surfaces are then tried as for this many of the usual length.
constexpr double kMostUsualWindows = 8;
/// Two strings round a period of up to this cost little more than a plaquette, and so come by themselves.
constexpr std::size_t kShortStrip = 3;
/// The moves of a string cost far more than a plaquette's, and so are tried in at most this many windows.
constexpr double kMostStringTries = 16;
constexpr double kMostBendTries = 4;
/// A rough string crosses by the moves of single plaquettes, and its own are seldom accepted.
constexpr double kShareOfARoughString = 0.25;
constexpr std::size_t kLongestBelt = 8;
/// For each ladder, in a sweep.
constexpr double kLadderTries = 3;
/// Beyond this, not even the longest ladder has a pair in any run.
constexpr double kLargestActionOfAPair = 35;

/// The time from one of a plaquette's bubbles to its next, at strong coupling: K rises by a loop's, and the amplitude
/// is x.
double time_between_bubbles(const Foam& foam) { return foam.lattice.least_loop / (foam.x * foam.x); }

/// Roughly the time over which a link remembers its spin, in a plaquette whose loop has this K. A loop of the square
/// lattice sets the unit.
double memory_of_a_link(const Foam& foam, double loop) {
  constexpr double kLeastStiffness = 0.1;
  const double stiffness = std::max(kLeastStiffness, loop / kLoopOfASquare);
  return 1 / (stiffness + std::sqrt(stiffness * foam.x));
}

double memory_on(const Surface& surface, const Foam& foam) {
  double loops = 0;
  for (const int face : surface) loops += foam.lattice.plaquettes[face].loop;
  return memory_of_a_link(foam, loops / static_cast<double>(surface.size()));
}

double usual_window(const Foam& foam, double memory) { return (foam.top == 1 ? kWindowOfSpinHalf : kWindow) * memory; }

int count_windows(const Foam& foam, double memory) {
  return static_cast<int>(std::ceil(foam.period / std::max(usual_window(foam, memory), time_between_bubbles(foam))));
}

/// Where time takes several windows, a loop that wraps it weighs little, and windows can close one bit by bit. Among
/// dense bubbles of spin 1/2 they do that so often that the move round the circle only adds noise.
double chance_of_a_round(const Foam& foam, double memory, int windows) {
  if (windows == 1) return 1;
  const bool is_dense = foam.top == 1 && time_between_bubbles(foam) < usual_window(foam, memory);
  return is_dense && !foam.lattice.has_factors ? 0 : 0.25 / windows / windows;
}

/// At weak coupling a cut-off keeps the events as dense as x, far denser than the links' memory would say. This is the
/// number of parts that a window must then have, for each to hold the few events whose spins can be drawn at random.
double crowding_of_events(const Foam& foam, double window) {
  constexpr double kFewEvents = 4;
  return std::max(1.0, foam.x * window / kFewEvents);
}

/// A graph may have thousands of surfaces of one size, which share their faces. This is how many times more of them
/// a plaquette has than this number, or else 1.
double overlap_of(const std::vector<Surface>& surfaces, double usual, const Lattice& lattice) {
  double faces = 0;
  for (const Surface& surface : surfaces) faces += static_cast<double>(surface.size());
  return std::max(1.0, faces / lattice.plaquette_count() / usual);
}

int round_at_random(double number, SerialRandom& random) { return static_cast<int>(number + uniform(random())); }

/// Of its tries, unless it is odd. A larger one weighs far less.
double share_of_the_tries(const Surface& plane) {
  const double smallness = std::min(1.0, static_cast<double>(kFacesOfACube) / static_cast<double>(plane.size()));
  return smallness * smallness * smallness;
}

void count(MoveCounts& counts, Sweep::Move move, bool accepted) { counts.add(move, 1, accepted ? 1 : 0); }

}  // namespace

Sweep::Sweep(Foam& foam, std::span<const HiddenLoop> hidden_loops)
    : foam_(&foam),
      plaquette_move_(foam),
      string_move_(foam),
      ladder_move_(foam),
      surface_move_(foam),
      redraw_(foam),
      memory_(memory_of_a_link(foam, foam.lattice.least_loop)),
      windows_(count_windows(foam, memory_)),
      chance_of_a_round_(chance_of_a_round(foam, memory_, windows_)),
      crowding_(crowding_of_events(foam, std::min(foam.period, kWindow * memory_))),
      time_is_short_(foam.period < kLongestShift * memory_),
      hidden_loops_(hidden_loops),
      all_(foam.lattice.plaquettes.size()) {
  std::iota(all_.begin(), all_.end(), 0);
  list_surfaces();
  list_strips();
  if (foam.sector.has_bends && foam.x <= StringMove::kDensestBubbles) list_bends();
  list_ladders();
  if (ClusterMove::suits(foam.table().algebra().level())) list_clusters();
  list_hidden_loops();
}

void Sweep::list_surfaces() {
  const Lattice& lattice = foam_->lattice;
  const double usual_windows = std::max(1.0, foam_->period / (kWindow * memory_));
  const double share = std::min(kMostUsualWindows, usual_windows / windows_);
  const double cube_tries = kCubesInAWindow * share / overlap_of(lattice.cubes, kCubesAtAPlaquette, lattice);
  for (int cube = 0; cube < std::ssize(lattice.cubes); ++cube) offers_.push_back({kCube, cube, cube_tries});
  const double plane_tries = kPlanesInAWindow * share / overlap_of(lattice.planes, kPlanesAtAPlaquette, lattice);
  for (int plane = 0; plane < std::ssize(lattice.planes); ++plane) {
    if (lattice.planes[plane].size() <= kLargestPlane) offers_.push_back({kPlane, plane, plane_tries});
  }
}

// A move of equal weight is always accepted. If it were always tried too, the sweep could go round in a closed cycle.
void Sweep::list_strips() {
  const Lattice& lattice = foam_->lattice;
  const auto winds = [&](int strip) { return (lattice.strips[strip].windings & ~foam_->sector.windings) == 0; };
  const double share = foam_->x > StringMove::kDensestBubbles ? kShareOfARoughString : 1;
  const double string_tries = share * std::min(2.0, kMostStringTries / windows_);
  for (int strip = 0; strip < std::ssize(lattice.strips); ++strip) {
    if (winds(strip)) offers_.push_back({kString, strip, string_tries});
    if (time_is_short_ && lattice.strips[strip].faces.size() <= kShortStrip)
      offers_.push_back({kShift, strip, 0.5 / windows_});
  }
  for (int belt = 0; belt < std::ssize(lattice.belts); ++belt) {
    if (winds(lattice.belts[belt].front()) && lattice.belts[belt].size() <= kLongestBelt)
      offers_.push_back({kBelt, belt, string_tries});
  }
}

// A string or a screening loop crosses two plaquettes at no cost in K, but through a state that has a cost.
void Sweep::list_bends() {
  for (int plaquette = 0; plaquette < foam_->lattice.plaquette_count(); ++plaquette) {
    for (const Strip& pair : pairs_with(foam_->lattice, plaquette)) {
      if (pair.faces.back() < plaquette) continue;
      offers_.push_back({kBend, static_cast<int>(bends_.size()), std::min(1.0, kMostBendTries / windows_)});
      bends_.push_back(pair);
    }
  }
}

void Sweep::list_ladders() {
  for (const std::vector<Ladder>& kind :
       {ladders_of_kinks(foam_->lattice, foam_->sector), ladders_of_loops(foam_->lattice)}) {
    for (const Ladder& ladder : kind) {
      const double action_of_a_pair = 2 * static_cast<double>(ladder.rungs.front().size()) * casimir(1) * foam_->period;
      if (action_of_a_pair > kLargestActionOfAPair) continue;
      offers_.push_back({kLadder, static_cast<int>(ladders_.size()), kLadderTries / windows_});
      ladders_.push_back(ladder);
    }
  }
}

// At strong coupling it cuts time far more often than there are events, and is not needed.
void Sweep::list_clusters() {
  constexpr double kCutsForAWindow = 10;  // they cost about as much
  cluster_move_.emplace(*foam_);
  offers_.push_back({kCluster, 0, std::min(1.0 / windows_, kCutsForAWindow / (foam_->x * foam_->period))});
}

// A rare loop must not last for many sweeps, or a run that has not met it would have too small a sigma.
void Sweep::list_hidden_loops() {
  constexpr double kTriesOfAWholeSpin = 6;  // as most of those draw the old spins again
  for (int loop = 0; loop < std::ssize(hidden_loops_); ++loop) {
    const HiddenLoop& hidden = hidden_loops_[loop];
    const double tries = kLoopTries * (hidden.two_j == 1 ? 1 : kTriesOfAWholeSpin);
    if (!hidden.links.empty() && hidden.two_j <= foam_->top) offers_.push_back({kLoop, loop, tries / windows_});
  }
}

std::int64_t Sweep::steps(const Pass& pass) const {
  return (std::ssize(pass.plaquettes) + (pass.is_whole ? std::ssize(offers_) : 0)) * windows_;
}

void Sweep::take_step(const Pass& pass, std::int64_t step, SerialRandom& random, MoveCounts& counts) {
  const auto item = static_cast<std::size_t>(step / windows_);
  const auto window = static_cast<int>(step % windows_);
  if (item >= pass.plaquettes.size()) return make_offer(offers_[item - pass.plaquettes.size()], random, counts);
  offer_window(pass.plaquettes[item], window, random, pass.controls, counts);
  if (window + 1 == windows_) offer_whole_time(pass.plaquettes[item], random, pass.controls, counts);
}

void Sweep::offer_window(int plaquette, int window, SerialRandom& random, ControlVariates* controls,
                         MoveCounts& counts) {
  const Tick width = kCircle / windows_;
  const Window span{window * width, window + 1 == windows_ ? kCircle : (window + 1) * width};
  if (windows_ > 1) count(counts, kPlaquette, plaquette_move_.attempt(plaquette, span, random, controls));
  if (foam_->top == 1) return;
  if (happens(kTriesWithinBubbles, random))
    count(counts, kPlaquette, plaquette_move_.attempt_within_bubbles(plaquette, span, random, controls));
  const double first_tries = foam_->sector.has_a_string() ? kTriesOfSpinsWithAString : kTriesOfSpinsInTheVacuum;
  const double tries = first_tries + kTriesOfSpinsInAFurtherPart * (crowding_ - 1);
  for (int left = round_at_random(tries, random); left > 0; --left)
    count(counts, kSpins, redraw_spins(plaquette, random));
}

void Sweep::offer_whole_time(int plaquette, SerialRandom& random, ControlVariates* controls, MoveCounts& counts) {
  if (happens(chance_of_a_round_, random))
    count(counts, kPlaquette, plaquette_move_.attempt_round(plaquette, random, controls));
  if (foam_->top > 1 && time_is_short_ && happens(0.5, random))
    count(counts, kShift, redraw_.attempt_shift(foam_->lattice.plaquettes[plaquette].links, random));
}

void Sweep::make_offer(const Offer& offer, SerialRandom& random, MoveCounts& counts) {
  const Lattice& lattice = foam_->lattice;
  for (int left = round_at_random(offer.tries, random); left > 0; --left) {
    if (offer.move == kCube) count(counts, kCube, toggle(lattice.cubes[offer.number], 1, random));
    if (offer.move == kPlane) offer_plane(lattice.planes[offer.number], random, counts);
    if (offer.move == kShift) count(counts, kShift, redraw_.attempt_shift(lattice.strips[offer.number].sides, random));
    if (offer.move == kLoop) offer_loop(hidden_loops_[offer.number], random, counts);
    if (offer.move == kLadder) count(counts, kLadder, ladder_move_.attempt(ladders_[offer.number], random));
    if (offer.move == kString) offer_string(lattice.strips[offer.number], kString, random, counts);
    if (offer.move == kBend) offer_string(bends_[offer.number], kBend, random, counts);
    if (offer.move == kBelt) offer_belt(lattice.belts[offer.number], random, counts);
    if (offer.move == kCluster) offer_clusters(random, counts);
  }
}

void Sweep::offer_plane(const Surface& plane, SerialRandom& random, MoveCounts& counts) {
  const double share = share_of_the_tries(plane);
  if (surface_move_.is_due(plane, share, random)) count(counts, kPlane, toggle(plane, share, random));
}

void Sweep::offer_string(const Strip& strip, Move move, SerialRandom& random, MoveCounts& counts) {
  if (happens(0.25 / windows_, random)) {
    if (string_move_.has_a_string_beside(strip, 0)) count(counts, move, string_move_.shift(strip, random));
    return;
  }
  const Window window = window_for_crossings(random);
  if (string_move_.has_a_string_beside(strip, window.start))
    count(counts, move, string_move_.cross_and_return(strip, window, random));
}

void Sweep::offer_belt(const Belt& belt, SerialRandom& random, MoveCounts& counts) {
  const Window window = window_for_crossings(random);
  if (std::ranges::any_of(belt, [&](int strip) {
        return string_move_.has_a_string_beside(foam_->lattice.strips[strip], window.start);
      }))
    count(counts, kBelt, string_move_.go_round(belt, window, random));
}

// A shift by whole spins mostly draws the old ones again, which does not count.
void Sweep::offer_loop(const HiddenLoop& hidden, SerialRandom& random, MoveCounts& counts) {
  const int link = hidden.links.front();
  const int before = foam_->spin_at(link, 0);
  count(counts, kLoop, redraw_.attempt_shift(hidden.links, random, hidden.two_j) && foam_->spin_at(link, 0) != before);
}

void Sweep::offer_clusters(SerialRandom& random, MoveCounts& counts) {
  count(counts, kCluster, cluster_move_->attempt(random));
  if (cluster_move_->has_twisted()) count(counts, kPlane, true);
}

Window Sweep::window_up_to(double longest, SerialRandom& random) const {
  return random_window(std::min(kCircle, foam_->ticks(longest * (1 + 3 * uniform(random())) / 4)), random);
}

// Nothing tells how long a string stays in one place. So the widths are spread over all scales from a window's up, with
// about the same time for each.
Window Sweep::window_for_crossings(SerialRandom& random) const {
  Tick width = kCircle / windows_ / 2;
  while (width < kCircle && happens(0.6, random)) width = std::min(kCircle, 2 * width);
  return random_window(width, random);
}

bool Sweep::redraw_spins(int plaquette, SerialRandom& random) {
  const Plaquette& own = foam_->lattice.plaquettes[plaquette];
  // A heavy plaquette's events are far closer to one another than its light neighbours' are.
  const bool is_by_itself = own.loop > foam_->lattice.least_loop && happens(0.5, random);
  double longest = std::min(foam_->period, kWindow * memory_) / crowding_;
  if (is_by_itself) longest = std::min(longest, kWindow * memory_of_a_link(*foam_, own.loop));
  redraw_.start_within(window_up_to(longest, random));
  for (const int link : own.links) redraw_.add_link(link);
  return redraw_.attempt(1, random);
}

// A string with corners can go round a surface at no cost in K. Its events are then about 1 / x apart.
bool Sweep::toggle(const Surface& surface, double share, SerialRandom& random) {
  double longest = (surface.size() == kFacesOfACube ? kCubeWindow : kPlaneWindow) * memory_on(surface, *foam_);
  if (foam_->sector.has_corners && happens(0.5, random))
    longest = std::max(longest, static_cast<double>(surface.size()) / foam_->x);
  return surface_move_.attempt(surface, window_up_to(longest, random), random, share);
}

}  // namespace dualym::hamiltonian
