#include "dualym/euclidean/samplers/ladder/ladder.hpp"

#include <algorithm>

#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"
#include "dualym/euclidean/samplers/ladder/step_ratio.hpp"

namespace dualym::euclidean {

Ladder::Ladder(const Model& model, double beta) : torus_(model.torus), rules_(model, beta) {
  const Charges& charges = model.charges;
  const Coord& extents = torus_.extents;
  logs_.emplace(rung_name({}), 0.0);

  climb_loops(charges.loop_r, charges.loop_t);
  climb_strips(charges.polyakov);
  for (int r = 1; r <= std::max(charges.polyakov, charges.flux_tube); ++r) {
    const bool wanted = r <= charges.polyakov || std::ranges::count(charges.tubes(), r) > 0;
    if (wanted && 2 * r < extents[0] && has_far_rung(Sheet::strip(0, r))) climb_strips(extents[0] - r);
  }
  climb_holes(charges.loop_r, charges.loop_t);
}

void Ladder::reach(const Sheet& known, const Sheet& next) {
  if (logs_.contains(rung_name(next))) return;
  const SheetStep step =
      sheet_area(torus_, known) < sheet_area(torus_, next) ? SheetStep{known, next} : SheetStep{next, known};
  const auto with_step = [&](const Sheet& sheet) -> const RungPlan& {
    RungPlan& rung = rungs_.try_emplace(rung_name(sheet), rules_.plan(sheet)).first->second;
    rung.sheet = sheet;
    rung.steps.push_back(step);
    return rung;
  };
  const Formula log_next =
      log_across_step(torus_, rules_.u(), logs_.at(rung_name(known)), with_step(known), with_step(next));
  logs_.emplace(rung_name(next), formulas_.define(rung_name(next), log_next));
}

Sheet Ladder::add_column(const Sheet& sheet, int height) {
  const int longest = rules_.longest_step();
  const int steps = (height + longest - 1) / longest;
  Sheet known = sheet;
  for (int step = 1; step <= steps; ++step) {
    const Sheet next = canonical(torus_, {sheet.columns, height, height * step / steps, 0, sheet.inverted});
    reach(known, next);
    known = next;
  }
  return known;
}

void Ladder::climb_strips(int width) {
  for (Sheet sheet; sheet.columns < width;) sheet = add_column(sheet, torus_.extents[3]);
}

void Ladder::climb_loops(int most_r, int most_t) {
  for (int t = 1; t <= most_t; ++t) {
    reach(t == 1 ? Sheet{} : Sheet::staircase(1, t - 1, 0), Sheet::staircase(1, t, 0));
    for (Sheet sheet = Sheet::staircase(1, t, 0); sheet.columns < most_r;) sheet = add_column(sheet, t);
  }
}

void Ladder::lower_hole(int r, int t) {
  for (int raised = r; raised > 0; --raised)
    reach(canonical(torus_, {r, t, 0, 0, true, raised}), canonical(torus_, {r, t, 0, 0, true, raised - 1}));
}

// The far sheet of a loop is the whole plane but for a hole. It is reached from a strip, by way of large holes only:
// round a small one the flat sheet is a rare foam, as the near sheet and a wrapped plane anywhere have the same class.
void Ladder::climb_holes(int most_r, int most_t) {
  for (int t = most_t; t >= 1 && has_far_rung(Sheet::staircase(most_r, t, 0)); --t) {
    int r = 1;
    while (!has_far_rung(Sheet::staircase(r, t, 0))) ++r;
    if (t == most_t) climb_strips(torus_.extents[0] - r);
    for (int height = t == most_t ? torus_.extents[3] - 1 : t; height >= t; --height) lower_hole(r, height);
    for (Sheet sheet{r, t, 0, 0, true}; sheet.columns < most_r;) sheet = add_column(sheet, t);
  }
}

Formula Ladder::log_strip(int width) const { return logs_.at(rung_name(Sheet::strip(0, width))); }

// A rung that swaps its sheet has both classes already, and so stands alone. At r = L0 / 2 the two sheets are mirror
// images, and the same rung counts twice.
Formula Ladder::log_pair(int r) const {
  return has_far_rung(Sheet::strip(0, r)) ? log_add(log_strip(r), log_strip(torus_.extents[0] - r)) : log_strip(r);
}

Formula Ladder::log_loop(int r, int t) const {
  const Sheet near = Sheet::staircase(r, t, 0);
  const Sheet far{r, t, 0, 0, true};
  if (!has_far_rung(near)) return logs_.at(rung_name(near));
  return rules_.far_sheet(far) == FarSheet::kSwapped ? logs_.at(rung_name(far))
                                                     : log_add(logs_.at(rung_name(near)), logs_.at(rung_name(far)));
}

}  // namespace dualym::euclidean
