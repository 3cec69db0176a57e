// A spin foam in continuous time: one term of Tr exp(-H / T), expanded in W. With time in units of 1 / (A g^2),
//
//     weight = x^events * prod over links of exp(-integral of its K) * prod over sites of tr(corner matrices).
//
// An event is a plaquette and a time. It is kept at each of its corners, in that site's timeline.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dualym/engine/chain/team.hpp"
#include "dualym/hamiltonian/foam/matrix_product.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/setting.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

/// A point on the circle of time.
using Tick = std::uint64_t;
inline constexpr Tick kCircle = Tick{1} << 62;

/// From `start` up to `end`, which is at most kCircle.
struct Window {
  Tick start = 0;
  Tick end = kCircle;

  [[nodiscard]] Tick width() const { return end - start; }
};

struct Event {
  Tick time;
  SiteState after;
  Turn turn;
  Rank rank = 0;

  /// Whether it is of the plaquette that has this corner at its site.
  [[nodiscard]] bool is_of(const Corner& corner) const {
    return turn.legs() == corner.turns[0].legs() && rank == corner.rank;
  }
};

struct Timeline {
  SiteState first = 0;
  Tick origin = 0;  ///< that its times count from
  std::vector<Event> events;

  /// The state just before the event of this number, or at the end.
  [[nodiscard]] SiteState before(std::size_t event) const { return event == 0 ? first : events[event - 1].after; }

  /// The number of the first event at this time or later.
  [[nodiscard]] std::size_t from(Tick time) const {
    if (time == 0 || time == kCircle) return time == 0 ? 0 : events.size();
    return std::ranges::lower_bound(events, time, {}, &Event::time) - events.begin();
  }
};

/// New events for a part of one site's timeline. They lead to the same state at its end.
struct Patch {
  int site = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::vector<Event> events;
  std::optional<SiteState> first;  ///< a new one, if the patch is the whole circle
};

class Foam {
 public:
  /// With no event, and in the starting_state() of that number. An odd one is hot, unless the period is long.
  Foam(const Lattice& its_lattice, Sector its_sector, const Setting& setting, double inverse_temperature,
       SiteTable& table, int start = 0);

  /// Windows never cross the origin of time, so that has to move. Each timeline follows when it is next used.
  void set_origin(Tick origin) { origin_ = origin % kCircle; }

  const Timeline& timeline(int site) {
    if (timelines_[site].origin != origin_) follow_origin(timelines_[site]);
    return timelines_[site];
  }

  [[nodiscard]] SiteTable& table() const { return *table_; }
  [[nodiscard]] double span(Tick ticks) const { return static_cast<double>(static_cast<std::int64_t>(ticks)) * tick_; }
  [[nodiscard]] Tick ticks(double time) const {
    return static_cast<Tick>(static_cast<std::int64_t>(std::min(time, period) / tick_));
  }

  /// The factor that each event of a plaquette brings to the weight, beside x and its corner matrices.
  [[nodiscard]] int sign_of_an_event(int plaquette) const { return magnetic_sign * lattice.plaquettes[plaquette].sign; }
  /// Twice that of a link, just before this time.
  int spin_at(int link, Tick time);
  /// The time of a plaquette's first event in a window, or else the window's end.
  Tick first_event(int plaquette, const Window& window);
  /// Calls take(time) for each event of a plaquette in a window, in order.
  template <class Take>
  void for_each_event(int plaquette, const Window& window, Take take) {
    const Corner& corner = lattice.plaquettes[plaquette].corners[0];
    const Timeline& line = timeline(corner.site);
    for (std::size_t k = line.from(window.start); k < line.events.size() && line.events[k].time < window.end; ++k) {
      if (line.events[k].is_of(corner)) take(line.events[k].time);
    }
  }
  /// Calls take(link, time, twice its spin before, and after) for each step of each link, in the order of its own
  /// steps.
  template <class Take>
  void for_each_step(Take take) {
    for (int site = 0; site < std::ssize(timelines_); ++site) {
      for (const Event& event : timeline(site).events) {
        for (const int leg : {event.turn.lower_leg(), event.turn.upper_leg()}) {
          if (!lattice.starts_a_link(site, leg)) continue;
          const int after = table_->legs(event.after)[leg];
          take(lattice.legs[site][leg], event.time, after - event.turn.step(leg), after);
        }
      }
    }
  }
  /// The events that a site has now in a window, which apply() puts back.
  Patch copy(int site, const Window& window);

  /// The site's trace with the patch, over that without.
  double trace_ratio(const Patch& patch);

  /// The caller keeps the sign.
  void apply(const Patch& patch);

  [[nodiscard]] Bytes save() const;
  /// Throws std::runtime_error.
  void load(std::span<const std::byte> bytes);

  [[nodiscard]] double memory_bytes() const;
  void check_invariants();

  const Lattice& lattice;
  Sector sector;
  int top;
  double x;
  int magnetic_sign;
  double period;
  int sign = 1;

 private:
  void follow_origin(Timeline& line) const;
  void check_link(int link);

  SiteTable* table_;
  double tick_;
  Tick origin_ = 0;
  std::vector<Timeline> timelines_;
  MatrixProduct old_product_;
  MatrixProduct new_product_;
};

}  // namespace dualym::hamiltonian
