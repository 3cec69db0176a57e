#include "dualym/hamiltonian/moves/cluster_move.hpp"

#include <algorithm>
#include <iterator>

#include "dualym/hamiltonian/moves/draws.hpp"
#include "dualym/hamiltonian/space/sides.hpp"
#include "dualym/su2/algebra.hpp"

namespace dualym::hamiltonian {

ClusterMove::ClusterMove(Foam& foam)
    : foam_(&foam),
      has_an_outside_(Sides(foam.lattice).has_an_outside()),
      corners_(foam.lattice.sites()),
      patches_(foam.lattice.sites()) {
  for (int plaquette = 0; plaquette < foam.lattice.plaquette_count(); ++plaquette) {
    const std::vector<Corner>& corners = foam.lattice.plaquettes[plaquette].corners;
    for (int corner = 0; corner < std::ssize(corners); ++corner)
      corners_[corners[corner].site].push_back({plaquette, corner});
  }
}

void ClusterMove::cut(int plaquette, SerialRandom& random) {
  first_segments_.push_back(static_cast<int>(segments_.size()));
  const auto draw_wait = [&] { return foam_->ticks(random_wait(random) / foam_->x); };
  Tick next_cut = draw_wait();
  const auto cut_up_to = [&](Tick end, bool is_an_event) {
    for (; next_cut < end; next_cut += draw_wait()) segments_.push_back({next_cut, false});
    segments_.push_back({end, is_an_event});
  };
  foam_->for_each_event(plaquette, {}, [&](Tick time) { cut_up_to(time, true); });
  cut_up_to(kCircle, false);
}

void ClusterMove::bond_across(int link, double& wait, SerialRandom& random) {
  const std::vector<int>& faces = foam_->lattice.plaquettes_of_links[link];
  const double rate = casimir(1) * foam_->lattice.links[link].factor;
  int left = first_segments_[faces.front()];
  int right = faces.size() == 1 ? kOutside : first_segments_[faces.back()];
  bool is_empty = foam_->spin_at(link, 0) == 0;
  for (Tick start = 0; start < kCircle;) {
    int& ending = segments_[left].end <= segments_[right].end ? left : right;
    const Segment& own = segments_[ending];
    if (is_empty) wait -= rate * foam_->span(own.end - start);
    if (wait < 0) {
      clusters_.join(left, right, false);
      wait = random_wait(random);
    }
    is_empty = is_empty != own.ends_in_an_event;
    start = own.end;
    ++ending;
  }
}

// A root has the lowest number in its cluster, so it is met first.
void ClusterMove::choose_what_turns_over(SerialRandom& random) {
  has_twisted_ = !clusters_.wraps_time() && happens(0.5, random);
  for (int segment = kOutside + 1; segment < std::ssize(segments_); ++segment) {
    const auto [root, is_odd] = clusters_.find(segment);
    segments_[segment].turns_over =
        root == segment ? happens(0.5, random) : segments_[root].turns_over != (has_twisted_ && is_odd);
  }
}

int ClusterMove::sign_of_the_toggled_events() const {
  int sign = 1;
  for (int plaquette = 0; plaquette < foam_->lattice.plaquette_count(); ++plaquette) {
    const bool is_odd =
        segments_[first_segments_[plaquette]].turns_over != segments_[last_segment(plaquette)].turns_over;
    if (is_odd) sign *= foam_->sign_of_an_event(plaquette);
  }
  return sign;
}

SiteState ClusterMove::new_first_state(int site) const {
  LegSpins legs = foam_->table().legs(foam_->timeline(site).first);
  for (const auto& [plaquette, number] : corners_[site]) {
    if (!segments_[first_segments_[plaquette]].turns_over) continue;
    const Corner& corner = foam_->lattice.plaquettes[plaquette].corners[number];
    for (const int leg : {corner.in, corner.out}) legs[leg] = 1 - legs[leg];
  }
  return foam_->table().state_of(legs);
}

void ClusterMove::gather_new_events(int site) {
  new_events_.clear();
  for (const auto& [plaquette, number] : corners_[site]) {
    const Corner& corner = foam_->lattice.plaquettes[plaquette].corners[number];
    for (int segment = first_segments_[plaquette]; segment < last_segment(plaquette); ++segment) {
      if (segments_[segment].ends_in_an_event != is_toggled(segment))
        new_events_.push_back({segments_[segment].end, &corner});
    }
  }
  std::ranges::sort(new_events_, {}, &NewEvent::time);
}

bool ClusterMove::write_patch(int site) {
  gather_new_events(site);
  SiteTable& table = foam_->table();
  SiteState state = new_first_state(site);
  Patch& patch = patches_[site];
  patch.site = site;
  patch.end = foam_->timeline(site).events.size();
  patch.first = state;
  patch.events.clear();
  for (const auto& [time, corner] : new_events_) {
    if (!patch.events.empty() && patch.events.back().time == time) return false;
    const LegSpins& legs = table.legs(state);
    const Turn turn = corner->turns[(1 - legs[corner->in]) + 2 * (1 - legs[corner->out])];
    state = table.transition(state, turn).to;
    patch.events.push_back({time, state, turn, corner->rank});
  }
  return true;
}

// Every trace is 1 or -1, so only its sign is left to find.
bool ClusterMove::attempt(SerialRandom& random) {
  const Lattice& lattice = foam_->lattice;
  segments_.assign(1, {kCircle, false});
  first_segments_.clear();
  for (int plaquette = 0; plaquette < lattice.plaquette_count(); ++plaquette) cut(plaquette, random);
  first_segments_.push_back(static_cast<int>(segments_.size()));

  clusters_.start(static_cast<int>(segments_.size()));
  for (int plaquette = 0; plaquette < lattice.plaquette_count(); ++plaquette)
    clusters_.join(first_segments_[plaquette], last_segment(plaquette), true);
  if (has_an_outside_) clusters_.join(kOutside, kOutside, true);
  double wait = random_wait(random);
  for (int link = 0; link < lattice.link_count(); ++link) bond_across(link, wait, random);
  choose_what_turns_over(random);

  int sign = sign_of_the_toggled_events();
  for (int site = 0; site < lattice.sites(); ++site) {
    if (!write_patch(site)) return has_twisted_ = false;
    if (foam_->trace_ratio(patches_[site]) < 0) sign = -sign;
  }
  for (const Patch& patch : patches_) foam_->apply(patch);
  foam_->sign *= sign;
  return true;
}

}  // namespace dualym::hamiltonian
