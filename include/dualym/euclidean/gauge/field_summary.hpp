// The mean plaquette and link of a gauge configuration, as its file's header gives them.
#pragma once

#include <vector>

#include "dualym/euclidean/gauge/link_field.hpp"

namespace dualym::euclidean {

/// Means of half a trace, by which gauge configurations are checked.
struct FieldSummary {
  double plaquette = 0;
  double link_trace = 0;
  double polyakov_loop = 0;
};

/// Works them out from the sites in their order, holding only three time slices. Any extents will do.
class FieldMeter {
 public:
  static double memory_bytes(const Coord& extents);

  explicit FieldMeter(const Coord& extents) : extents_(extents) {}

  void add(const LinkField::SiteLinks& links);
  /// Once every site has been added.
  [[nodiscard]] FieldSummary summary() const;

 private:
  using Slice = std::vector<LinkField::SiteLinks>;
  /// The sum of the plaquettes whose lowest corner is in `slice`.
  [[nodiscard]] double plaquettes(const Slice& slice, const Slice& next) const;

  Coord extents_;
  Slice first_;
  Slice last_;
  Slice filling_;
  std::vector<Su2> lines_;
  double plaquettes_ = 0;
  double traces_ = 0;
};

}  // namespace dualym::euclidean
