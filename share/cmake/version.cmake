# Writes OUTPUT with the version and the commit. It runs at every build, and leaves the file alone if nothing changed.
set(commit "$Format:%H$")  # git archive fills this in
if(commit MATCHES "Format")
  set(commit unknown)
  if(EXISTS "${SOURCE}/.git")
    execute_process(COMMAND git describe --always --dirty --abbrev=40 --exclude=* WORKING_DIRECTORY "${SOURCE}"
                    RESULT_VARIABLE failed OUTPUT_VARIABLE described OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(NOT failed)
      set(commit "${described}")
    endif()
  endif()
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" @ONLY CONTENT [[
#include "dualym/engine/support/version.hpp"
const char* dualym::program_version() { return "@VERSION@"; }
const char* dualym::program_commit() { return "@commit@"; }
]])
