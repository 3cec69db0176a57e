// The sheets of a ladder, on one torus.
#pragma once

#include <string>

#include "dualym/euclidean/foam/sheet.hpp"

namespace dualym::euclidean {

/// Of the ways to write one set of plaquettes, the one that names its rung.
Sheet canonical(const Torus& torus, Sheet sheet);
int sheet_area(const Torus& torus, const Sheet& sheet);
int euler_characteristic(const Torus& torus, const Sheet& sheet);

/// It keys the rung's random numbers, and so never changes.
std::string rung_name(const Sheet& sheet);
/// For people.
std::string describe_sheet(const Sheet& sheet);

}  // namespace dualym::euclidean
