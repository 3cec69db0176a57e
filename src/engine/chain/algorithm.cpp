#include "dualym/engine/chain/algorithm.hpp"

#include <algorithm>

namespace dualym {

Layout Algorithm::choose_layout(AnyModel& model, const LayoutRequest& request) const {
  double largest = 0;
  for (const Couplings& point : request.points) largest = std::max(largest, memory_bytes(model, point));
  Layout layout = layout_in_teams(request, 1, largest);
  check_room(request, layout, kOneRankEach);
  return layout;
}

}  // namespace dualym
