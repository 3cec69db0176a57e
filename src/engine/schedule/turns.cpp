#include "dualym/engine/schedule/turns.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/engine/schedule/stop.hpp"
#include "dualym/engine/support/clock.hpp"

namespace dualym {

void Turns::assign(const std::vector<Assignment>& assignments, LocalChains& chains, double period_seconds) {
  constexpr double kLongestTurn = 0.03;
  // A cheap chain would otherwise crawl beside a dear one, and have nothing to show if the run is stopped.
  constexpr double kLeastShare = 0.2;
  std::map<ChainId, Entry> before = std::exchange(entries_, {});
  double all = 0;
  for (const Assignment& assignment : assignments) {
    if (assignment.weight == 0 || !chains.contains(assignment.chain)) continue;
    entries_[assignment.chain] = {&chains.at(assignment.chain), assignment.weight, assignment.goal, 0};
    all += assignment.weight;
  }
  const auto count = static_cast<double>(entries_.size());
  turn_seconds_ = std::min(kLongestTurn, period_seconds / (4 * count));
  // Those that had their turn stay behind those that did not, though by no more than one turn.
  double earliest = 1e300;
  for (const auto& [id, entry] : entries_)
    earliest = std::min(earliest, before.contains(id) ? before.at(id).clock : 1e300);
  for (auto& [id, entry] : entries_) {
    entry.weight = std::max(entry.weight / all, kLeastShare / count);
    if (before.contains(id)) entry.clock = std::min(before.at(id).clock - earliest, turn_seconds_ / entry.weight);
  }
}

bool Turns::busy() const {
  return std::ranges::any_of(entries_, [](const auto& named) { return named.second.short_of(named.second.goal); });
}

bool Turns::run_dry() const {
  return !entries_.empty() &&
         std::ranges::none_of(entries_, [&](const auto& named) { return named.second.short_of(ceiling_); });
}

void Turns::work_until(double end) {
  longest_step = 0;
  for (;;) {
    const bool spare = !busy();
    Entry* next = nullptr;
    for (auto& [id, entry] : entries_) {
      if (entry.short_of(spare ? ceiling_ : entry.goal) && (next == nullptr || entry.clock < next->clock))
        next = &entry;
    }
    if (next == nullptr || !take_turn(*next, end)) return;
  }
}

bool Turns::take_turn(Entry& entry, double end) {
  ChainRecord& record = entry.chain->record();
  const bool thermalizing = entry.short_of(record.method.thermalization);
  const std::int64_t last = std::min(thermalizing ? record.method.thermalization : ceiling_,
                                     entry.short_of(entry.goal) ? entry.goal : ceiling_);
  const double cpu_start = cpu_seconds();
  const double start = wall_seconds();
  double now = start;
  sweeps -= record.sweeps_done;
  std::array<std::int64_t, 2> over{};  // the turn, and the time
  while (over[0] == 0 && over[1] == 0 && entry.short_of(last)) {
    const std::int64_t done = record.sweeps_done;
    entry.chain->advance();
    if (record.sweeps_done > done) after_sweep_(*entry.chain);
    const double before = std::exchange(now, wall_seconds());
    longest_step = std::max(longest_step, now - before);
    over = team_->summed(
        std::array<std::int64_t, 2>{now >= start + turn_seconds_ ? 1 : 0, now >= end || stop_signal() != 0 ? 1 : 0});
  }
  sweeps += record.sweeps_done;
  const double own = std::max(cpu_seconds() - cpu_start, 1e-6);
  const double seconds = 1e-6 * static_cast<double>(team_->summed(std::int64_t{std::llround(1e6 * own)}));
  record.cpu_seconds += seconds;
  if (thermalizing) record.thermalization_seconds += seconds;
  entry.clock += seconds / entry.weight;
  wall += now - start;
  cpu += own;
  return over[1] == 0;
}

}  // namespace dualym
