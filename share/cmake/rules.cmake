# Turns a Python file of constants into a C++ header with them in a namespace, so that both languages share one table.
function(dualym_share_constants module header namespace)
  set(source ${PROJECT_SOURCE_DIR}/share/python/dualym/${module})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(READ ${source} constants)
  string(REGEX REPLACE "(^|\n)(#|from )[^\n]*" "" constants "${constants}")
  string(REGEX REPLACE "\n([A-Z_0-9]+ =)" ";\ninline constexpr auto \\1" constants "${constants}")
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/dualym/${header} @ONLY CONTENT [[
#pragma once
#include "dualym/engine/statistics/finding.hpp"
namespace dualym::@namespace@ {
using Start = void@constants@;
}
]])
endfunction()
