// The values of this theory's options, to and from text. Each parser throws InputError with the cause.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/options/settings.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

inline constexpr double kLeastG2 = 0.01;
inline constexpr double kMostG2 = 1000;
/// The coldest temperature other than 0 is its inverse.
inline constexpr double kHottest = 1e4;
/// The honeycomb's two sites in a cell.
inline const std::vector<std::string_view> kKindsOfSites{"a", "b"};

/// Before the lattice is known, everything fits.
Model widest_model();
/// Whether a lattice's extents have been given.
bool has_a_shape(const Model& model);

void parse_geometry(std::string_view text, Model& model);
void parse_shape(std::string_view text, Model& model);
void parse_boundary(std::string_view text, Model& model);
void parse_charges(std::string_view text, Model& model);
void parse_winding(std::string_view text, Model& model);
void parse_coefficients(std::string_view text, Model& model);
/// In cells along x.
int parse_separation(std::string_view text, const Model& model);
double parse_within(std::string_view text, const char* name, double least, double most);

// A graph has none of the first three.
OptionText format_geometry(const Model& model);
OptionText format_shape(const Model& model);
OptionText format_boundary(const Model& model);
OptionText format_charges(const Model& model);
OptionText format_winding(const Model& model);
OptionText format_coefficients(const Model& model);

}  // namespace dualym::hamiltonian
