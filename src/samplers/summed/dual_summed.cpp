#include "dualym/samplers/summed/dual_summed.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "dualym/foam/cube_shortcuts.hpp"
#include "dualym/support/clock.hpp"

namespace dualym {
namespace {

using NoiseValues = std::array<double, sizeof(MoveNoise) / sizeof(double)>;
constexpr std::size_t kMemoHead = 4;

int remembered_clusters(const SamplerSetup& setup) {
  return std::min(setup.workspace->tuning.log2_clusters,
                  static_cast<int>(std::bit_width(static_cast<std::uint64_t>(setup.model.torus.sites()))));
}

}  // namespace

DualSummedSampler::DualSummedSampler(const SamplerSetup& setup)
    : key_(setup.key()),
      workspace_(setup.workspace),
      improved_(setup.method.improved),
      top_(setup.expansion().top()),
      cubes_(setup.expansion()),
      plane_faces_(setup.expansion(), 0),
      schedule_(setup.model.torus, setup.expansion()),
      meter_(setup.model, setup.expansion()),
      foam_(setup.model.torus),
      classes_(foam_),
      weights_(foam_, workspace_->tensors(), workspace_->network(), remembered_clusters(setup)),
      census_(Census::of_empty_foam(setup.model.torus.sites())),
      estimator_(MoveNoise::kControls, top_),
      corrections_(top_ + 1) {}

bool DualSummedSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  cubes_.choose(sweep);
  plane_faces_.choose(sweep);
  inverse_log_no_birth_ = 1 / std::log1p(-std::max(cubes_->odds(0).flip, 1e-300));
  SerialRandom random(*workspace_->instructions, key_.stream(sweep, 0));
  if (random_position_ == 0) {
    next_birth_ = gap_to_next_birth(random);
  } else {
    random.seek(random_position_);
  }
  pausing_ = false;
  pause_at_ = wall_seconds() + workspace_->tuning.pause_seconds;
  if (!sweep_cubes(random, counts) || !sweep_planes(sweep, random, counts)) {
    random_position_ = random.position();
    return false;
  }
  counts.proposed[kCubeMove] += classes_.count();
  finish_sweep();
  return true;
}

// Every cube is marked with the chance that an empty one passes the first stage. Marks on other cubes are ignored.
std::int64_t DualSummedSampler::gap_to_next_birth(SerialRandom& random) const {
  const double coarse = random();
  const double u = (coarse + uniform(random())) * 0x1p-32;
  return static_cast<std::int64_t>(std::min(std::log(u) * inverse_log_no_birth_, 1e15));
}

bool DualSummedSampler::sweep_cubes(SerialRandom& random, MoveCounts& counts) {
  while (cursor_ < classes_.count() && !pausing_) {
    const std::int64_t number = std::min(classes_.next_occupied(cursor_), next_birth_);
    noise_.visit(0, census_.sign(), static_cast<double>(number - cursor_));
    cursor_ = number;
    if (number == classes_.count()) break;
    ++cursor_;
    if (number == next_birth_) next_birth_ = cursor_ + gap_to_next_birth(random);
    const int kind = classes_[number];
    const double u = kind == 0 ? 0 : uniform(random());
    if (kind <= 6) noise_.visit(kind, census_.sign());
    if (kind > 6 || u < cubes_->odds(kind).bound) cube_move(number, u, random, counts);
  }
  return !pausing_;
}

template <class Change>
std::optional<double> DualSummedSampler::contracted_ratio(const ClusterWeights::Region& region, Change change,
                                                          MoveCounts& counts) {
  std::optional<double> ratio;
  try {
    const ScaledReal before = weights_.before(region);
    change();
    ratio = weights_.after(region).over(before);
  } catch (const TooLarge&) {
    ++counts.refused;
  }
  pausing_ = wall_seconds() >= pause_at_;
  return ratio;
}

void DualSummedSampler::book_plaquette(int site, const std::array<int, 2>& across, int from, int to) {
  census_.change(from, to);
  classes_.change(site, across[0], across[1], from, to);
}

void DualSummedSampler::cube_move(std::int64_t number, double u, SerialRandom& random, MoveCounts& counts) {
  const int omitted = static_cast<int>(number % 4);
  const Cube cube = foam_.cube(static_cast<int>(number / 4), omitted);
  const CubeChange change = cubes_->draw(foam_.sides(cube), random);
  const int sign = census_.sign();
  int spin_gain = 0;
  int area_gain = 0;
  for (int side = 0; side < 6; ++side) {
    spin_gain += change.after[side] - change.before[side];
    area_gain += std::min(change.after[side], 1) - std::min(change.before[side], 1);
  }
  const int kind = classes_[number];
  if (kind <= 6 && u >= change.first) return;
  std::optional<double> ratio = shortcut_ratio(foam_, cube, change.before, change.after);
  if (kind <= 6) noise_.passed(kind, change.flip, sign);
  if (ratio == 0) return;
  if (kind > 6) noise_.tested(MoveNoise::kHighCube, u, change.first, sign * spin_gain);
  if (u >= change.first) return;
  const bool contracted = !ratio;
  if (contracted) {
    const auto& links = cube.colour->links;
    const unsigned colours = 1U << links[0] | 1U << links[1] | 1U << links[2];
    ratio = contracted_ratio(
        {cube.corners, colours}, [&] { foam_.set_sides(cube, change.after); }, counts);
  }
  const double second = std::abs(ratio.value_or(0)) * change.second;
  const double v = uniform(random());
  noise_.tested(MoveNoise::kCubeSecondSpin, v, second, sign * spin_gain);
  noise_.tested(MoveNoise::kCubeSecondArea, v, second, sign * area_gain);
  if (v >= second) {
    if (contracted) foam_.set_sides(cube, change.before);
    return;
  }
  if (contracted) {
    weights_.commit();
  } else {
    foam_.set_sides(cube, change.after);
    weights_.forget(cube.corners);
  }
  for (int side = 0; side < 6; ++side) {
    const int lowest = cube.corners[(side % 2) << side / 2];
    book_plaquette(lowest, {cube.colour->axes[side / 2], omitted}, change.before[side], change.after[side]);
  }
  if (*ratio < 0) ++census_.sign_flips;
  ++counts.accepted[kCubeMove];
}

bool DualSummedSampler::sweep_planes(std::int64_t sweep, SerialRandom& random, MoveCounts& counts) {
  std::int64_t first = classes_.count();
  for (int plane = 0; plane < 6; ++plane) {
    const PlaneSchedule::Range range = schedule_.planes(plane, sweep);
    for (; cursor_ < first + range.count; ++cursor_) {
      if (pausing_) return false;
      homology_move(plane, range.first + static_cast<int>(cursor_ - first), random, counts);
    }
    first += range.count;
  }
  return true;
}

void DualSummedSampler::homology_move(int plane, int number, SerialRandom& random, MoveCounts& counts) {
  ++counts.proposed[kHomologyMove];
  plane_sites_.clear();
  plane_spins_.clear();
  ScaledReal first;
  ScaledReal second;
  int gain = 0;
  schedule_.sites(plane, number, foam_.torus().box()).for_each([&](const Coord& x) {
    const int site = plane_sites_.emplace_back(static_cast<int>(foam_.torus().number(x)));
    const int from = foam_.plaquette(site, plane);
    const int to = plane_faces_->step(from, random);
    plane_spins_.push_back({from, to});
    first *= {plane_faces_->first(from, to)};
    second *= {plane_faces_->second(from, to)};
    gain += census_.sign() * (to - from);
  });
  const double u = uniform(random());
  noise_.tested(MoveNoise::kPlaneFirst, u, first.value(), gain);
  if (u >= first.value()) return;

  const auto set_spins = [&](int which) {
    for (std::size_t k = 0; k < plane_sites_.size(); ++k)
      foam_.set_plaquette(plane_sites_[k], plane, plane_spins_[k][which]);
  };
  const unsigned colours = 0x11U << kPlanes[plane][0] | 0x11U << kPlanes[plane][1];
  const double ratio = contracted_ratio(
                           {plane_sites_, colours}, [&] { set_spins(1); }, counts)
                           .value_or(0);
  second *= {std::abs(ratio)};
  const double v = uniform(random());
  noise_.tested(MoveNoise::kPlaneSecond, v, second.value(), gain);
  if (v >= second.value()) return set_spins(0);
  weights_.commit();
  for (std::size_t k = 0; k < plane_sites_.size(); ++k) {
    book_plaquette(plane_sites_[k], transverse(plane), plane_spins_[k][0], plane_spins_[k][1]);
  }
  if (ratio < 0) ++census_.sign_flips;
  ++census_.twists[plane];
  ++counts.accepted[kHomologyMove];
}

void DualSummedSampler::finish_sweep() {
  if (improved_) {
    noise_.close(*cubes_);
    const std::span excited = std::span(corrections_).subspan(1);
    estimator_.corrections(noise_.controls, excited);
    corrections_[0] = 0;
    for (const double correction : excited) corrections_[0] -= correction;
    std::array<double, kMaxTwoJ> values{};
    std::copy_n(census_.plaquettes.begin() + 1, top_, values.begin());
    estimator_.learn({noise_.controls, noise_.events, census_.sign(), values});
  }
  cursor_ = 0;
  random_position_ = 0;
  noise_ = {};
}

void DualSummedSampler::measure(Measurement& measurement) {
  meter_.measure(census_, measurement);
  meter_.linear_columns(corrections_, measurement.corrections);
}

void DualSummedSampler::save_site(const Coord& x, std::byte* to) const {
  const auto site = static_cast<int>(foam_.torus().number(x));
  for (int plane = 0; plane < 6; ++plane) to[plane] = static_cast<std::byte>(foam_.plaquette(site, plane));
}

void DualSummedSampler::load_site(const Coord& x, const std::byte* from) {
  const auto site = static_cast<int>(foam_.torus().number(x));
  for (int plane = 0; plane < 6; ++plane) {
    foam_.set_plaquette(site, plane, static_cast<int>(from[plane]));
    classes_.change(site, transverse(plane)[0], transverse(plane)[1], 0, static_cast<int>(from[plane]));
  }
}

std::vector<double> DualSummedSampler::save_memo() const {
  std::vector<double> memo{static_cast<double>(census_.sign()), static_cast<double>(cursor_),
                           static_cast<double>(next_birth_), static_cast<double>(random_position_)};
  for (const double value : std::bit_cast<NoiseValues>(noise_)) memo.push_back(value);
  memo.insert(memo.end(), estimator_.state().begin(), estimator_.state().end());
  return memo;
}

void DualSummedSampler::restore(std::span<const double> memo) {
  NoiseValues noise{};
  if (memo.size() != kMemoHead + noise.size() + estimator_.state().size()) {
    throw std::runtime_error("the checkpoint of a dual-summed chain has the wrong length");
  }
  census_ = {.sign_flips = memo[0] < 0 ? 1 : 0};
  foam_.torus().box().for_each(
      [&](const Coord& x) { census_.add_site(x, foam_.spins(static_cast<int>(foam_.torus().number(x)))); });
  cursor_ = static_cast<std::int64_t>(memo[1]);
  next_birth_ = static_cast<std::int64_t>(memo[2]);
  random_position_ = static_cast<std::uint64_t>(memo[3]);
  std::ranges::copy(memo.subspan(kMemoHead, noise.size()), noise.begin());
  noise_ = std::bit_cast<MoveNoise>(noise);
  std::ranges::copy(memo.subspan(kMemoHead + noise.size()), estimator_.state().begin());
}

}  // namespace dualym
