#include "dualym/hamiltonian/exact/operators/hop_matrix.hpp"

#include <algorithm>

namespace dualym::hamiltonian {

void HopMatrix::start_from(std::size_t block) {
  source_ = basis_.address(block);
  sites_ = basis_.sites(block);
  before_.clear();
  Index stride = 1;
  for (int site = 0; site < basis_.lattice.sites(); ++site) {
    const auto dimension = static_cast<Index>(basis_.table->dimension(sites_[site]));
    choice_at_[site] = dimension == 1 ? kNoChoice : static_cast<int>(before_.size());
    if (dimension > 1) before_.push_back({site, dimension, dimension, {stride, 0}});
    stride *= dimension;
  }
}

void HopMatrix::take(const Hop& hop) {
  choices_ = before_;
  corners_.front() = {{0, 0}, turn_the_corners(hop)};
  others_.front() = {0, 0};
  corner_count_ = other_count_ = 1;
  find_strides_of_the_columns(hop.shift);
  for (const Choice& choice : choices_)
    choice.matrix == nullptr ? multiply_by_an_identity(choice) : multiply_by_a_corner(choice);
}

double HopMatrix::turn_the_corners(const Hop& hop) {
  SiteTable& table = *basis_.table;
  const Plaquette& plaquette = basis_.lattice.plaquettes[hop.plaquette];
  double product = plaquette.sign;
  for (int corner = 0; corner < plaquette.length(); ++corner) {
    const int site = plaquette.corners[corner].site;
    const SiteTable::Transition turn = table.transition(sites_[site], plaquette.turn_at(corner, hop.steps));
    const auto columns = static_cast<Index>(table.dimension(turn.to));
    if (choice_at_[site] != kNoChoice) {
      choices_[choice_at_[site]].columns = columns;
      choices_[choice_at_[site]].matrix = table.matrix(turn);
    } else if (columns > 1) {
      choices_.push_back({site, 1, columns, {0, 0}, table.matrix(turn)});
    } else {
      product *= *table.matrix(turn);
    }
  }
  return product;
}

// In the kept block, each site's intertwiner is at that site's image.
void HopMatrix::find_strides_of_the_columns(Shift shift) {
  const std::vector<int>& images = basis_.translations.sites[shift];
  for (Choice& choice : choices_) {
    Index stride = 1;
    for (const Choice& other : choices_) stride *= images[other.site] < images[choice.site] ? other.columns : 1;
    choice.strides.column = stride;
  }
}

// The products go after the entries so far, and then take their place.
void HopMatrix::multiply_by_a_corner(const Choice& corner) {
  const std::size_t count = corner_count_;
  const std::size_t elements = std::size_t{corner.rows} * corner.columns;
  if (corners_.size() < count * (elements + 1)) corners_.resize(count * (elements + 1));
  OfTheCorners* next = corners_.data() + count;
  const double* element = corner.matrix;
  for (Index column = 0; column < corner.columns; ++column) {
    for (Index row = 0; row < corner.rows; ++row, ++element) {
      if (*element == 0) continue;
      for (const auto& [places, value] : of_the_corners())
        *next++ = {{places.row + row * corner.strides.row, places.column + column * corner.strides.column},
                   value * *element};
    }
  }
  corner_count_ = std::copy(corners_.data() + count, next, corners_.data()) - corners_.data();
}

void HopMatrix::multiply_by_an_identity(const Choice& other) {
  const std::size_t count = other_count_;
  other_count_ *= other.rows;
  if (others_.size() < other_count_) others_.resize(other_count_);
  for (std::size_t k = count; k < other_count_; ++k)
    others_[k] = {others_[k - count].row + other.strides.row, others_[k - count].column + other.strides.column};
}

}  // namespace dualym::hamiltonian
