#pragma once

#include <string_view>

#include "dualym/io/foam_file.hpp"
#include "dualym/io/parameter_file.hpp"
#include "dualym/io/text.hpp"
#include "dualym/support/errors.hpp"

namespace dualym::testing {

/// Feeds bytes to every parser, and counts those that take them. Only InputError is an acceptable refusal.
inline int parse_anything(std::string_view bytes) {
  int taken = 0;
  const auto attempt = [&](auto parse) {
    try {
      parse();
      ++taken;
    } catch (const InputError& error) {
      if (!is_utf8(error.what())) throw std::logic_error("a message is not text");
    }
  };
  attempt([&] { make_settings(parse_parameters(bytes, "input")); });
  attempt([&] { parse_foam(bytes, {{4, 4, 4, 4}}); });
  Settings settings;
  for (const RunOption& option : run_options()) attempt([&] { option.apply(bytes, settings); });
  return taken;
}

}  // namespace dualym::testing
