#pragma once

#include "dualym/engine/options/settings.hpp"

namespace dualym {

/// What to say before a run that another would serve better. Each line may be empty.
struct Advice {
  std::string no_signal;
  std::string efficiency;
  std::string action;
};

Advice advise(const Settings& settings, const GivenOptions& given);

}  // namespace dualym
