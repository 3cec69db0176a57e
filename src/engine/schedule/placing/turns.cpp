#include "dualym/engine/schedule/placing/turns.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dualym/engine/schedule/stop.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/engine/support/limits.hpp"

namespace dualym {
namespace {

constexpr double kLongestTurn = 0.03;
constexpr double kLeastTurnsInAPeriod = 4;
/// Of an equal share. A cheap chain would otherwise crawl beside a dear one, and have nothing to show if it is stopped.
constexpr double kLeastShare = 0.2;
/// Teams add up whole numbers, so times go in these.
constexpr double kMicrosecond = 1e-6;

}  // namespace

void Turns::assign(const std::vector<Assignment>& assignments, LocalChains& chains, double period_seconds) {
  const Entries before = std::exchange(entries_, {});
  for (const Assignment& one : assignments) {
    if (one.weight > 0 && chains.contains(one.chain))
      entries_[one.chain] = {.chain = &chains.at(one.chain), .weight = one.weight, .goal = one.goal};
  }
  turn_seconds_ =
      std::min(kLongestTurn, period_seconds / (kLeastTurnsInAPeriod * static_cast<double>(entries_.size())));
  normalise_weights();
  carry_over(before);
  longest_step_ = 0;
}

void Turns::normalise_weights() {
  double all = 0;
  for (const auto& [id, entry] : entries_) all += entry.weight;
  for (auto& [id, entry] : entries_)
    entry.weight = std::max(entry.weight / all, kLeastShare / static_cast<double>(entries_.size()));
}

// Those that had their turn stay behind those that did not, though by no more than one turn and one step.
void Turns::carry_over(const Entries& before) {
  double least = kInfinity;
  for (const auto& [id, entry] : before) {
    if (entries_.contains(id)) least = std::min(least, entry.used);
  }
  for (auto& [id, entry] : entries_) {
    if (before.contains(id))
      entry.used = std::min(before.at(id).used - least, (turn_seconds_ + longest_step_) / entry.weight);
  }
}

bool Turns::busy() const {
  return std::ranges::any_of(entries_, [](const auto& named) { return named.second.short_of(named.second.goal); });
}

bool Turns::has_run_out() const {
  return !entries_.empty() &&
         std::ranges::none_of(entries_, [&](const auto& named) { return named.second.short_of(ceiling_); });
}

void Turns::work_until(double end) {
  longest_step_ = 0;
  for (Entry* next = next_entry(); next != nullptr; next = next_entry()) {
    if (!take_turn(*next, end)) return;
  }
}

Turns::Entry* Turns::next_entry() {
  const bool time_is_spare = !busy();
  Entry* next = nullptr;
  for (auto& [id, entry] : entries_) {
    const bool wants_time = entry.short_of(time_is_spare ? ceiling_ : entry.goal);
    if (wants_time && (next == nullptr || entry.used < next->used)) next = &entry;
  }
  return next;
}

// A turn ends with the thermalization, so that its time can be told from that of measured sweeps.
bool Turns::take_turn(Entry& entry, double end) {
  ChainRecord& record = entry.chain->record();
  const bool thermalizing = entry.short_of(record.thermalization);
  std::int64_t last = entry.short_of(entry.goal) ? std::min(entry.goal, ceiling_) : ceiling_;
  if (thermalizing) last = std::min(last, record.thermalization);

  const double cpu_start = cpu_seconds();
  const bool time_is_left = advance_until(*entry.chain, last, end);
  const double own = std::max(cpu_seconds() - cpu_start, kMicrosecond);
  const double seconds =
      kMicrosecond * static_cast<double>(team_->summed(std::int64_t{std::llround(own / kMicrosecond)}));

  record.cpu_seconds += seconds;
  if (thermalizing) record.thermalization_seconds += seconds;
  entry.used += seconds / entry.weight;
  totals_.cpu += own;
  return time_is_left;
}

bool Turns::advance_until(Chain& chain, std::int64_t sweeps, double end) {
  const ChainRecord& record = chain.record();
  const double start = wall_seconds();
  double now = start;
  Alarms alarms{};
  while (alarms.turn_is_over == 0 && alarms.time_is_over == 0 && record.sweeps_done < sweeps) {
    const std::int64_t done = record.sweeps_done;
    chain.advance();
    if (record.sweeps_done > done) {
      ++totals_.sweeps;
      algorithm_->after_sweep(chain);
    }
    const double before = std::exchange(now, wall_seconds());
    longest_step_ = std::max(longest_step_, now - before);
    alarms = team_->summed(Alarms{.turn_is_over = now >= start + turn_seconds_ ? 1 : 0,
                                  .time_is_over = now >= end || stop_signal() != 0 ? 1 : 0});
  }
  totals_.wall += now - start;
  return alarms.time_is_over == 0;
}

}  // namespace dualym
