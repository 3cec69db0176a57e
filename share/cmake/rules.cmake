# Turns the Python package's table of constants into dualym/engine/statistics/rules.hpp, so that both languages share it.
set(rules_source ${PROJECT_SOURCE_DIR}/share/python/dualym/rules.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${rules_source})
file(READ ${rules_source} rules)
string(REGEX REPLACE "(^|\n)#[^\n]*" "" rules "${rules}")
string(REGEX REPLACE "\n([A-Z_0-9]+ =)" ";\ninline constexpr auto \\1" rules "${rules}")
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/dualym/engine/statistics/rules.hpp @ONLY CONTENT [[
#pragma once
namespace dualym::rules {
using Start = void@rules@;
}
]])
