// The version and the commit that the program was built from.
#pragma once

namespace dualym {

const char* program_version();
/// "unknown" in a build from a source tree that records none.
const char* program_commit();

}  // namespace dualym
