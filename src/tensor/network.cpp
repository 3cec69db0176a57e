#include "dualym/tensor/network.hpp"

#include <algorithm>
#include <cmath>

namespace dualym {
namespace {

/// Leaves and chains are absorbed, with no plan, into tensors up to this size.
constexpr std::size_t kSmallTensor = 512;
/// Buffers up to this size are kept for the next network.
constexpr std::size_t kKeptBuffer = 8192;

void release_if_large(Tensor& tensor) {
  if (tensor.storage.size() > kKeptBuffer) tensor.storage = std::vector<double>();
}

}  // namespace

void Network::clear() {
  for (std::size_t k = 0; k < count_; ++k) release_if_large(tensors_[k]);
  dimensions_.clear();
  ends_.clear();
  count_ = 0;
  exponent_ = 0;
}

int Network::add_edge(int dimension) {
  dimensions_.push_back(dimension);
  ends_.push_back({-1, -1});
  return static_cast<int>(dimensions_.size()) - 1;
}

void Network::multiply(Tensor& from, Tensor& into, Dimensions dimensions, std::int64_t& exponent) {
  const Tensor& small = from.size <= into.size ? from : into;
  const Tensor& large = from.size <= into.size ? into : from;
  if (exact_zeros_) {
    algebra_.multiply_exactly(small, large, dimensions, spare_);
  } else {
    algebra_.multiply(small, large, dimensions, spare_);
  }
  into.borrow(spare_);
  into.storage.swap(spare_.storage);
  release_if_large(spare_);
  release_if_large(from);
  from.size = 0;

  const std::span entries(into.storage.data(), into.size);
  const auto moderate = [](double x) { return std::abs(x) > 0x1p-200 && std::abs(x) < 0x1p200; };
  if (std::ranges::any_of(entries, moderate)) return;
  int shift = 0;
  std::frexp(*std::ranges::max_element(entries, {}, [](double x) { return std::abs(x); }), &shift);
  for (double& entry : entries) entry = std::ldexp(entry, -shift);
  exponent += shift;
}

int Network::host_for(int tensor) const {
  const Legs& legs = tensors_[tensor].legs;
  if (legs.size() > 2) return -1;
  int host = -1;
  std::size_t least = kSmallTensor;
  for (const int edge : legs) {
    const int other = ends_[edge][ends_[edge][0] == tensor ? 1 : 0];
    if (other >= 0 && tensors_[other].size <= least) {
      host = other;
      least = tensors_[other].size;
    }
  }
  return host;
}

// Most clusters are trees, or nearly so, and need no plan.
void Network::absorb_leaves_and_chains() {
  for (int first = 0; first < static_cast<int>(count_); ++first) {
    if (tensors_[first].size == 0) continue;
    for (int from = first, into = host_for(from); into >= 0; from = into, into = host_for(from)) {
      for (const int edge : tensors_[from].legs) ends_[edge][ends_[edge][0] == from ? 0 : 1] = into;
      multiply(tensors_[from], tensors_[into], dimensions_, exponent_);
    }
  }
}

const ContractionPlan* Network::simplify() {
  absorb_leaves_and_chains();
  core_.clear();
  core_legs_.clear();
  for (int k = 0; k < static_cast<int>(count_); ++k) {
    if (tensors_[k].size == 0) continue;
    core_.push_back(k);
    core_legs_.push_back(tensors_[k].legs);
  }
  return core_.size() == 1 ? nullptr : &planner_.plan(core_legs_, dimensions_, limits_);
}

Tensor& Network::run(const ContractionPlan& plan) {
  for (const auto& [from, into] : plan.steps)
    multiply(tensors_[core_[from]], tensors_[core_[into]], dimensions_, exponent_);
  return tensors_[core_[plan.steps.back()[1]]];
}

ScaledReal Network::sum_slices(const ContractionPlan& plan) {
  ++sliced_;
  std::vector<int> fixed(dimensions_.size(), -1);
  std::vector<int> narrow = dimensions_;
  for (const int edge : plan.sliced) {
    fixed[edge] = 0;
    narrow[edge] = 1;
  }
  const auto next_slice = [&] {
    return std::ranges::any_of(plan.sliced,
                               [&](int edge) { return (fixed[edge] = (fixed[edge] + 1) % dimensions_[edge]) != 0; });
  };
  std::vector<Tensor> parts(core_.size());
  ScaledReal unit{0, 0};  // the scale of the first slice that is not zero
  double sum = 0;
  double magnitude = 0;
  do {
    ScaledReal term{1, exponent_};
    const auto part = [&](int k) -> Tensor& {  // cut when it is first needed, so that few are alive at once
      if (parts[k].size == 0) algebra_.slice(tensors_[core_[k]], dimensions_, fixed, parts[k]);
      return parts[k];
    };
    for (const auto& [from, into] : plan.steps) multiply(part(from), part(into), narrow, term.exponent);
    Tensor& last = parts[plan.steps.back()[1]];
    term.mantissa = last.data[0];
    last.size = 0;
    if (term.mantissa == 0) continue;
    if (unit.mantissa == 0) unit = {1, term.exponent};
    sum += term.over(unit);
    magnitude += std::abs(term.over(unit));
  } while (next_slice());
  return {std::abs(sum) > kRoundingResidue * magnitude ? sum : 0, unit.exponent};
}

ScaledReal Network::value() {
  const ContractionPlan* plan = simplify();
  if (plan != nullptr && !plan->sliced.empty()) return sum_slices(*plan);
  const double mantissa = (plan == nullptr ? tensors_[core_[0]] : run(*plan)).data[0];
  return {mantissa, exponent_};
}

Tensor Network::open_tensor() {
  const ContractionPlan* plan = simplify();
  if (plan != nullptr && !plan->sliced.empty()) throw TooLarge("an open network does not fit in its memory");
  const Tensor& last = plan == nullptr ? tensors_[core_[0]] : run(*plan);
  Tensor result;
  result.legs = last.legs;
  const double scale = ScaledReal{1, exponent_}.value();
  std::transform(last.data, last.data + last.size, result.allocate(last.size), [&](double x) { return x * scale; });
  return result;
}

}  // namespace dualym
