#include "dualym/euclidean/tensor/network.hpp"

#include <algorithm>
#include <cmath>

namespace dualym::euclidean {
namespace {

/// Buffers up to this size are kept for the next network.
constexpr std::size_t kKeptBuffer = 8192;

void release_if_large(Tensor& tensor) {
  if (tensor.storage.size() > kKeptBuffer) tensor.storage = std::vector<double>();
}

}  // namespace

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

  exponent += rescale({into.storage.data(), into.size});
}

const ContractionPlan* Network::simplify() {
  exponent_ = given_.prune();
  core_legs_.clear();
  for (const Pruner::Node& node : given_.nodes()) {
    if (node.size == 0) continue;
    if (core_legs_.size() == core_.size()) core_.emplace_back();
    Tensor& tensor = core_[core_legs_.size()];
    release_if_large(tensor);
    tensor.data = node.data;
    tensor.size = node.size;
    tensor.legs.assign(node.legs.begin(), node.legs.begin() + node.rank);
    core_legs_.push_back(tensor.legs);
  }
  return core_legs_.size() == 1 ? nullptr : &planner_.plan(core_legs_, given_.dimensions(), limits_);
}

Tensor& Network::run(const ContractionPlan& plan) {
  for (const auto& [from, into] : plan.steps) multiply(core_[from], core_[into], given_.dimensions(), exponent_);
  return core_[plan.steps.back()[1]];
}

ScaledReal Network::sum_slices(const ContractionPlan& plan) {
  ++sliced_;
  const Dimensions dimensions = given_.dimensions();
  std::vector<int> fixed(dimensions.size(), -1);
  std::vector<int> narrow(dimensions.begin(), dimensions.end());
  for (const int edge : plan.sliced) {
    fixed[edge] = 0;
    narrow[edge] = 1;
  }
  const auto next_slice = [&] {
    return std::ranges::any_of(plan.sliced,
                               [&](int edge) { return (fixed[edge] = (fixed[edge] + 1) % dimensions[edge]) != 0; });
  };
  std::vector<Tensor> parts(core_legs_.size());
  ScaledReal unit{0, 0};  // the scale of the first slice that is not zero
  double sum = 0;
  double magnitude = 0;
  do {
    ScaledReal term{1, exponent_};
    const auto part = [&](int k) -> Tensor& {  // cut when it is first needed, so that few are alive at once
      if (parts[k].size == 0) algebra_.slice(core_[k], dimensions, fixed, parts[k]);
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
  const double mantissa = (plan == nullptr ? core_[0] : run(*plan)).data[0];
  return {mantissa, exponent_};
}

Tensor Network::open_tensor() {
  const ContractionPlan* plan = simplify();
  if (plan != nullptr && !plan->sliced.empty()) throw TooLarge("an open network does not fit in its memory");
  const Tensor& last = plan == nullptr ? core_[0] : run(*plan);
  Tensor result;
  result.legs = last.legs;
  const double scale = ScaledReal{1, exponent_}.value();
  std::transform(last.data, last.data + last.size, result.allocate(last.size), [&](double x) { return x * scale; });
  return result;
}

}  // namespace dualym::euclidean
