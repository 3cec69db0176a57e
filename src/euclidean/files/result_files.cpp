#include "dualym/euclidean/files/result_files.hpp"

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/store/checksums.hpp"
#include "dualym/euclidean/files/format_1.hpp"
#include "dualym/euclidean/files/format_2.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {
namespace {

class EuclideanFiles final : public TheoryFiles {
 public:
  std::int64_t format_version() const override { return 3; }

  void write_attributes(CheckedWriter& file, const AnyModel& any) const override {
    const Model& model = parameters_of(any).model;
    file.write("@extents", std::vector<std::int64_t>(model.torus.extents.begin(), model.torus.extents.end()));
    file.set("@cutoff", top_spin(model.cutoff));
  }

  void read_attributes(const Hdf5File& file, AnyModel& model) const override {
    const auto cutoff = file.get<double>("@cutoff");
    parameters_of(model).model.cutoff = std::isinf(cutoff) ? std::nullopt : parse_cutoff(std::to_string(cutoff));
  }

  SiteShape site_shape(const AnyModel& model) const override { return site_shape_of(parameters_of(model).model.torus); }

  std::vector<std::string> leading_moves() const override { return kFormat1Moves; }

  Family family_of_format_1(const Hdf5File& file, const RunRecord& run,
                            std::vector<std::int64_t>& state_lengths) const override {
    return format_1_family(file, run, state_lengths);
  }

  bool is_of_format_1(const std::string& path, const Hdf5File& migrated) const override {
    return is_a_path_of_format_1(path, migrated);
  }

  void migrate(RunRecord& run, std::int64_t version) const override {
    if (version < 2) migrate_to_format_2(run);
    if (version < 3) migrate_to_format_3(run);
  }
};

}  // namespace

const TheoryFiles& euclidean_files() {
  static const EuclideanFiles files;
  return files;
}

}  // namespace dualym::euclidean
