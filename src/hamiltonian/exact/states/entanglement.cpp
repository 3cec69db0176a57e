#include "dualym/hamiltonian/exact/states/entanglement.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dualym/hamiltonian/exact/states/cut_matrix.hpp"

namespace dualym::hamiltonian {

Bipartition::Bipartition(const Basis& basis, std::vector<bool> is_inside, const Threads& threads, double room)
    : basis_(basis),
      is_inside_(std::move(is_inside)),
      threads_(threads),
      room_(room),
      units_(basis.lattice.links.size()) {
  number_the_links();
  list_images();
  for (auto first = images_.begin(); first != images_.end();) {
    const auto end = std::ranges::upper_bound(first, images_.end(), first->key / cut_unit_, {},
                                              [&](const BlockImage& image) { return image.key / cut_unit_; });
    cuts_.emplace_back(std::exchange(first, end), end);
  }
}

int Bipartition::ends_inside(int link) const {
  return (is_inside_[basis_.lattice.links[link].from] ? 1 : 0) + (is_inside_[basis_.lattice.links[link].to] ? 1 : 0);
}

void Bipartition::number_the_links() {
  Basis::Key unit = 1;
  const auto number_those_with = [&](int ends) {
    for (int link = 0; link < basis_.lattice.link_count(); ++link) {
      if (ends_inside(link) == ends) units_[link] = std::exchange(unit, unit * (basis_.top + 1));
    }
    return unit;
  };
  inside_unit_ = number_those_with(0);
  cut_unit_ = number_those_with(2);
  number_those_with(1);
}

void Bipartition::list_images() {
  images_.reserve(basis_.blocks() * basis_.translations.size());
  for (std::uint32_t block = 0; block < basis_.blocks(); ++block) {
    const std::vector<int> spins = basis_.spins(block);
    for_each_shift(basis_.translations.all(), [&](Shift shift) {
      Basis::Key key = 0;
      for (std::size_t link = 0; link < spins.size(); ++link)
        key += static_cast<unsigned>(spins[link]) * units_[basis_.translations.links[shift][link]];
      images_.push_back({key, block, shift});
    });
  }
  std::ranges::sort(images_, {}, &BlockImage::key);
  const auto are_one_block = [](const BlockImage& a, const BlockImage& b) { return a.key == b.key; };
  images_.erase(std::unique(images_.begin(), images_.end(), are_one_block), images_.end());
}

double Bipartition::edge_entropy(const BlockImage& image) const {
  double sum = 0;
  for (int link = 0; link < basis_.lattice.link_count(); ++link) {
    if (ends_inside(basis_.translations.links[image.shift][link]) == 1)
      sum += std::log(basis_.table->algebra().dimension(basis_.spin(image.block, link)));
  }
  return sum;
}

Eigen::VectorXd Bipartition::weights_in(std::span<const BlockImage> cut, const Mixture& mixture,
                                        bool is_complex) const {
  std::vector<CutBlock> blocks;
  blocks.reserve(cut.size());
  for (const auto& [key, block, shift] : cut)
    blocks.push_back({block, shift, {key % inside_unit_, key / inside_unit_}});
  return schmidt_weights(basis_, is_inside_, std::move(blocks), mixture, is_complex, room_ / threads_.most());
}

Entropies Bipartition::entropies_of(const Mixture& mixture, bool is_complex) const {
  std::vector<Eigen::VectorXd> weights(cuts_.size());
  threads_.for_each(cuts_.size(), [&](std::size_t cut) { weights[cut] = weights_in(cuts_[cut], mixture, is_complex); });
  double entropy = 0;
  double purity = 0;
  double of_the_edge = 0;
  for (std::size_t cut = 0; cut < cuts_.size(); ++cut) {
    for (const double weight : weights[cut]) entropy -= weight <= 0 ? 0 : weight * std::log(weight);
    purity += weights[cut].squaredNorm();
    of_the_edge += weights[cut].sum() * edge_entropy(cuts_[cut].front());
  }
  const auto never_negative = [](double value) { return value <= 0 ? 0 : value; };
  return {never_negative(entropy), never_negative(-std::log(purity)), never_negative(entropy + of_the_edge)};
}

}  // namespace dualym::hamiltonian
