#include "dualym/hamiltonian/foam/foam.hpp"

#include <cstring>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "dualym/engine/chain/sampler.hpp"
#include "dualym/hamiltonian/space/starts.hpp"

namespace dualym::hamiltonian {
namespace {

template <class T>
void put(Bytes& bytes, const T& value) {
  bytes.resize(bytes.size() + sizeof value);
  std::memcpy(&bytes[bytes.size() - sizeof value], &value, sizeof value);
}

template <class T>
T take(std::span<const std::byte>& bytes) {
  if (bytes.size() < sizeof(T)) throw std::runtime_error("a stored foam is cut short");
  T value{};
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes = bytes.subspan(sizeof value);
  return value;
}

bool stays_within(const LegSpins& legs, Turn turn, int top) {
  const auto fits = [&](int leg) { return legs[leg] + turn.step(leg) >= 0 && legs[leg] + turn.step(leg) <= top; };
  return turn.lower_leg() < turn.upper_leg() && turn.upper_leg() < kChargeLeg && fits(turn.lower_leg()) &&
         fits(turn.upper_leg());
}

}  // namespace

Foam::Foam(const Lattice& its_lattice, Sector its_sector, const Setting& setting, double inverse_temperature,
           SiteTable& table, int start)
    : lattice(its_lattice),
      sector(std::move(its_sector)),
      top(setting.top),
      x(setting.x()),
      magnetic_sign(setting.magnetic_sign()),
      period(setting.unit() * inverse_temperature),
      table_(&table),
      tick_(period / static_cast<double>(kCircle)),
      timelines_(lattice.sites()) {
  // Over a longer period a loop weighs under exp(-60), and would only spoil the first fit of the control variates.
  constexpr double kLongestHotStart = 20;
  Spins spins = starting_state(lattice, sector, top, table, start, margin_of_starts(x, period));
  if (spins.empty()) throw std::runtime_error("no state was found that has room for the charges' flux");
  const bool can_be_hot = !sector.has_higher_charges() && std::ranges::max(spins) <= 1;
  if (start % 2 == 1 && period < kLongestHotStart && can_be_hot) lay_small_loops(lattice, spins);
  for (int site = 0; site < lattice.sites(); ++site)
    timelines_[site].first = state_at(lattice, sector, spins, site, table);
}

void Foam::follow_origin(Timeline& line) const {
  const Tick shift = (origin_ - line.origin) % kCircle;
  const std::size_t cut = line.from(shift);
  line.first = line.before(cut);
  line.origin = origin_;
  std::rotate(line.events.begin(), line.events.begin() + static_cast<std::ptrdiff_t>(cut), line.events.end());
  for (Event& event : line.events) event.time = (event.time - shift) % kCircle;
}

int Foam::spin_at(int link, Tick time) {
  const Timeline& line = timeline(lattice.links[link].from);
  return table_->legs(line.before(line.from(time)))[lattice.links[link].leg_at_from];
}

Tick Foam::first_event(int plaquette, const Window& window) {
  const Corner& corner = lattice.plaquettes[plaquette].corners[0];
  const Timeline& line = timeline(corner.site);
  for (const Event& event : std::span(line.events).subspan(line.from(window.start))) {
    if (event.time >= window.end) break;
    if (event.is_of(corner)) return event.time;
  }
  return window.end;
}

Patch Foam::copy(int site, const Window& window) {
  const Timeline& line = timeline(site);
  const std::size_t begin = line.from(window.start);
  const std::size_t end = line.from(window.end);
  return {site, begin, end, {line.events.data() + begin, line.events.data() + end}, line.first};
}

// A trace falls into factors wherever the site has just one intertwiner. So only the events from the last such time
// before the patch to the first after it count, and the cost does not grow with the period.
double Foam::trace_ratio(const Patch& patch) {
  const Timeline& line = timelines_[patch.site];
  const std::size_t count = line.events.size();
  const auto round = [&](std::size_t event) { return event >= count ? event - count : event; };
  const auto has_a_choice = [&](std::size_t event) { return table_->dimension(line.before(event)) > 1; };
  std::size_t left = count - (patch.end - patch.begin);
  std::size_t back = 0;
  std::size_t ahead = 0;
  for (; left > 0 && has_a_choice(round(patch.begin + count - back)); --left) ++back;
  for (; left > 0 && has_a_choice(round(patch.end + ahead)); --left) ++ahead;

  const auto trace = [&](MatrixProduct& product, SiteState first, std::span<const Event> middle) {
    product.start(first, *table_);
    for (std::size_t k = back; k > 0; --k) product.multiply(line.events[round(patch.begin + count - k)].turn, *table_);
    for (const Event& event : middle) product.multiply(event.turn, *table_);
    for (std::size_t k = 0; k < ahead; ++k) product.multiply(line.events[round(patch.end + k)].turn, *table_);
    return product.trace();
  };
  const SiteState first = line.before(round(patch.begin + count - back));
  const ScaledReal after = trace(new_product_, patch.first.value_or(first), patch.events);
  if (after.mantissa == 0) return 0;
  return after.over(trace(old_product_, first, std::span(line.events).subspan(patch.begin, patch.end - patch.begin)));
}

void Foam::apply(const Patch& patch) {
  Timeline& line = timelines_[patch.site];
  line.first = patch.first.value_or(line.first);
  const std::size_t replaced = patch.end - patch.begin;
  const auto at = [&](std::size_t event) { return line.events.begin() + static_cast<std::ptrdiff_t>(event); };
  if (patch.events.size() < replaced) line.events.erase(at(patch.begin + patch.events.size()), at(patch.end));
  if (patch.events.size() > replaced) line.events.insert(at(patch.end), patch.events.size() - replaced, Event{});
  std::ranges::copy(patch.events, at(patch.begin));
}

Bytes Foam::save() const {
  Bytes bytes;
  put(bytes, static_cast<std::int8_t>(sign));
  for (const Timeline& line : timelines_) {
    for (const int two_j : table_->legs(line.first)) put(bytes, static_cast<std::uint8_t>(two_j));
    put(bytes, line.origin);
    put(bytes, static_cast<std::uint32_t>(line.events.size()));
    for (const Event& event : line.events) {
      put(bytes, event.time);
      put(bytes, static_cast<std::uint8_t>(event.turn.code()));
      if (lattice.has_ranks) put(bytes, event.rank);
    }
  }
  return bytes;
}

void Foam::load(std::span<const std::byte> bytes) {
  sign = take<std::int8_t>(bytes) < 0 ? -1 : 1;
  for (Timeline& line : timelines_) {
    LegSpins legs{};
    for (int leg = 0; leg < kLegs; ++leg)
      legs[leg] = std::min<int>(take<std::uint8_t>(bytes), leg == kChargeLeg ? kMaxTwoJ : top);
    line = {.first = table_->state_of(legs), .origin = take<Tick>(bytes)};
    for (auto left = take<std::uint32_t>(bytes); left > 0; --left) {
      const auto time = take<Tick>(bytes);
      const Turn turn = Turn::from_code(take<std::uint8_t>(bytes));
      const SiteState state = line.before(line.events.size());
      if (!stays_within(table_->legs(state), turn, top))
        throw std::runtime_error("a stored spin is beyond the cut-off");
      line.events.push_back(
          {time, table_->transition(state, turn).to, turn, lattice.has_ranks ? take<Rank>(bytes) : Rank{}});
    }
  }
}

double Foam::memory_bytes() const {
  std::size_t bytes = timelines_.size() * sizeof(Timeline);
  for (const Timeline& line : timelines_) bytes += line.events.capacity() * sizeof(Event);
  return static_cast<double>(bytes);
}

void Foam::check_link(int link) {
  const auto history = [&](int site, int leg) {
    const Timeline& line = timeline(site);
    std::vector<std::pair<Tick, int>> spins{{0, table_->legs(line.first)[leg]}};
    for (const Event& event : line.events) {
      if (event.turn.step(leg) != 0) spins.emplace_back(event.time, table_->legs(event.after)[leg]);
    }
    return spins;
  };
  const Link& own = lattice.links[link];
  require(history(own.from, own.leg_at_from) == history(own.to, own.leg_at_to), "the two ends of a link agree on it");
}

void Foam::check_invariants() {
  int found_sign = 1;
  for (int site = 0; site < lattice.sites(); ++site) {
    const Timeline& line = timeline(site);
    old_product_.start(line.first, *table_);
    for (std::size_t k = 0; k < line.events.size(); ++k) {
      const Event& event = line.events[k];
      require(event.time < kCircle && (k == 0 || line.events[k - 1].time < event.time), "events are in order");
      require(stays_within(table_->legs(line.before(k)), event.turn, top), "spins are within the cut-off");
      require(table_->transition(line.before(k), event.turn).to == event.after, "an event knows its state");
      old_product_.multiply(event.turn, *table_);
    }
    require(line.before(line.events.size()) == line.first, "time is periodic");
    require(old_product_.trace().mantissa != 0, "every trace has a weight");
    if (old_product_.trace().mantissa < 0) found_sign = -found_sign;
  }
  for (int plaquette = 0; plaquette < lattice.plaquette_count(); ++plaquette)
    for_each_event(plaquette, {}, [&](Tick /*time*/) { found_sign *= sign_of_an_event(plaquette); });
  require(found_sign == sign, "the sign is that of the traces");
  for (int link = 0; link < std::ssize(lattice.links); ++link) check_link(link);
}

}  // namespace dualym::hamiltonian
