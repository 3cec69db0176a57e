// The caches that a rank's dual samplers share.
#pragma once

#include "dualym/euclidean/foam/intertwiners.hpp"
#include "dualym/euclidean/foam/vertex_amplitude.hpp"
#include "dualym/euclidean/foam/vertex_tensors.hpp"
#include "dualym/euclidean/samplers/parameters.hpp"

namespace dualym::euclidean {

// The caches that a rank's chains share through its Workspace. They do not depend on beta.

struct LabelledCaches {
  explicit LabelledCaches(const Tuning& tuning);

  VertexAmplitudes amplitudes;
  IntertwinerSpaces spaces;
};

struct SummedCaches {
  explicit SummedCaches(const Tuning& tuning);

  int log2_clusters;  ///< that each chain may remember
  VertexTensors tensors;
  Network network;
};

}  // namespace dualym::euclidean
