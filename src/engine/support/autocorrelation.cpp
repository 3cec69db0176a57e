#include "dualym/engine/support/autocorrelation.hpp"

#include <complex>
#include <numbers>

namespace dualym {
namespace {

using Complex = std::complex<double>;

/// From the series of the exponential, as the C library's last bits depend on the processor.
std::vector<Complex> roots_of_unity(int count) {
  std::vector<Complex> roots;
  for (int k = 0; k < count; ++k) {
    const long double angle = 2 * std::numbers::pi_v<long double> * (2 * k > count ? k - count : k) / count;
    std::complex<long double> sum = 1;
    for (int n = 40; n > 0; --n) sum = {1 - sum.imag() * angle / n, sum.real() * angle / n};
    roots.emplace_back(sum);
  }
  return roots;
}

/// Cooley and Tukey's, for as long as the length is even. The roots of its length are `skip` apart.
void transform_line(const Complex* in, std::size_t stride, std::size_t length, const std::vector<Complex>& roots,
                    Complex* out) {
  const std::size_t skip = roots.size() / length;
  if (length % 2 != 0) {
    for (std::size_t k = 0; k < length; ++k) {
      out[k] = in[0];
      for (std::size_t x = 1; x < length; ++x) out[k] += in[x * stride] * roots[k * x % length * skip];
    }
    return;
  }
  const std::size_t half = length / 2;
  transform_line(in, 2 * stride, half, roots, out);
  transform_line(in + stride, 2 * stride, half, roots, out + half);
  for (std::size_t k = 0; k < half; ++k) {
    const Complex odd = out[half + k] * roots[k * skip];
    out[half + k] = out[k] - odd;
    out[k] += odd;
  }
}

void transform_box(std::vector<Complex>& values, const std::array<int, 3>& extents) {
  std::size_t stride = 1;
  for (const int extent : extents) {
    const std::vector<Complex> roots = roots_of_unity(extent);
    std::vector<Complex> line(extent);
    for (std::size_t number = 0; number < values.size() / extent; ++number) {
      Complex* first = &values[number / stride * stride * extent + number % stride];
      transform_line(first, stride, extent, roots, line.data());
      for (int k = 0; k < extent; ++k) first[k * stride] = line[k];
    }
    stride *= extent;
  }
}

}  // namespace

// The power spectrum is even, so the same transform brings it back.
std::vector<double> autocorrelation(const std::vector<double>& field, const std::array<int, 3>& extents) {
  std::vector<Complex> values(field.begin(), field.end());
  transform_box(values, extents);
  for (Complex& value : values) value = value.real() * value.real() + value.imag() * value.imag();
  transform_box(values, extents);
  const auto count = static_cast<double>(field.size());
  std::vector<double> means;
  means.reserve(values.size());
  for (const Complex& value : values) means.push_back(value.real() / count / count);
  return means;
}

}  // namespace dualym
