// Products of links along straight lines, on the owned sites with x0 running fastest.
#pragma once

#include <vector>

#include "dualym/euclidean/gauge/link_field.hpp"

namespace dualym::euclidean {

using MatrixField = std::vector<Su2>;

/// With a beta above 0, each is replaced by its mean given its staples.
MatrixField links_along(const LinkField& field, int mu, double beta = 0);

/// The links in time as they are, and as loops may use them: each replaced by its mean given its staples, if that is
/// known. Two links of one plaquette cannot both be replaced.
class TimeLinks {
 public:
  /// `beta` is that of the uncut Wilson action, or 0 to replace nothing.
  TimeLinks(const LinkField& field, double beta)
      : plain_(links_along(field, 3)), mean_(beta > 0 ? links_along(field, 3, beta) : MatrixField()) {}

  [[nodiscard]] const MatrixField& plain() const { return plain_; }
  [[nodiscard]] const MatrixField& mean() const { return mean_.empty() ? plain_ : mean_; }

 private:
  MatrixField plain_;
  MatrixField mean_;
};

/// The product of the links through each slab that starts on an owned slice, in the order of those slices.
MatrixField lines_through(const Slabs& slabs, const MatrixField& links, const Domain& domain, Team& team);

}  // namespace dualym::euclidean
