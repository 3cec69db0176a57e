#include "dualym/engine/statistics/schema.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace dualym {

Axis Axis::counting(std::string name, int first, int last) {
  Axis axis{std::move(name), {}};
  for (int value = first; value <= last; ++value) axis.labels.push_back(std::to_string(value));
  return axis;
}

int Observable::width() const {
  int entries = 1;
  for (const Axis& axis : axes) entries *= static_cast<int>(axis.labels.size());
  return entries;
}

std::vector<std::string> Observable::labels(int entry) const {
  std::vector<std::string> result(axes.size());
  for (std::size_t k = axes.size(); k-- > 0; entry /= static_cast<int>(axes[k].labels.size())) {
    result[k] = axes[k].labels[entry % axes[k].labels.size()];
  }
  return result;
}

int Schema::width() const {
  int count = 0;
  for (const Observable& observable : observables) count += observable.width();
  return count;
}

const Observable* Schema::find(std::string_view name) const {
  const auto found = std::ranges::find(observables, name, &Observable::name);
  return found == observables.end() ? nullptr : &*found;
}

Columns Schema::columns(std::string_view name) const {
  int first = 0;
  for (const Observable& observable : observables) {
    if (observable.name == name) return {first, observable.width()};
    first += observable.width();
  }
  throw std::out_of_range("there is no observable " + std::string(name));
}

std::vector<int> Schema::columns_of(const Schema& part) const {
  std::vector<int> result;
  for (const Observable& observable : part.observables) {
    const Columns here = columns(observable.name);
    if (here.width != observable.width()) throw std::out_of_range(observable.name + " has another shape");
    for (int k = 0; k < here.width; ++k) result.push_back(here.first + k);
  }
  return result;
}

}  // namespace dualym
