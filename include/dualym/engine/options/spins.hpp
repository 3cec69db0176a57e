// Spins as text. They are held as twice their value.
#pragma once

#include <string>
#include <string_view>

namespace dualym {

/// "3/2" and "1.5" give 3. Throws InputError.
int parse_twice_spin(std::string_view text, int most);

/// As in 1 or 3/2.
std::string format_twice_spin(int twice);

}  // namespace dualym
