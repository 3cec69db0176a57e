#include "dualym/engine/parallel/world.hpp"

#include <algorithm>
#include <array>
#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/mpi/collectives/all_reduce.hpp>
#include <boost/mpi/collectives/broadcast.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <chrono>
#include <cstdlib>
#include <sstream>
#include <thread>
#include <utility>

#include "dualym/engine/parallel/launcher.hpp"
#include "dualym/engine/parallel/memory.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

template <class Archive>
void serialize(Archive& archive, ChainId& id, unsigned /*version*/) {
  archive& id.seed& id.couplings& id.replica& id.ensemble;
}

template <class Archive>
void serialize(Archive& archive, Assignment& one, unsigned /*version*/) {
  archive& one.chain& one.team& one.weight& one.goal;
}

// A chain's method and its discard do not travel, as only the root needs them.
template <class Archive>
void serialize(Archive& archive, ChainRecord& chain, unsigned /*version*/) {
  archive& chain.id& chain.family& chain.signed_weights;
  archive& chain.meaning& chain.definition& chain.thermalization;
  archive& chain.revision& chain.sweeps_done& chain.cpu_seconds& chain.thermalization_seconds;
  archive& chain.bins.columns& chain.bins.bin_sweeps& chain.bins.counts& chain.bins.signs& chain.bins.sums;
  archive& chain.moves.proposed& chain.moves.accepted& chain.moves.refused& chain.has_state& chain.state;
}

namespace {

namespace mpi = boost::mpi;

/// MPI counts in an int.
constexpr std::size_t kLongestMessage = 64 << 20;

/// Boost.MPI makes every call return its error, so each one that we make ourselves must be checked.
void check_call(int code, const char* call) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING + 1> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw MessageError(std::string(call) + " failed: " + text.data());
}

// Boost.MPI has no non-blocking reduction and no probe for raw bytes, and its in-place reduction dereferences
// MPI_IN_PLACE. So those few calls go to MPI itself.
void receive_bytes(const mpi::communicator& communicator, int from, int tag, Bytes& bytes) {
  MPI_Status status;
  check_call(MPI_Probe(from, tag, communicator, &status), "MPI_Probe");
  int count = 0;
  check_call(MPI_Get_count(&status, MPI_BYTE, &count), "MPI_Get_count");
  bytes.resize(count);
  check_call(MPI_Recv(bytes.data(), count, MPI_BYTE, from, tag, communicator, MPI_STATUS_IGNORE), "MPI_Recv");
}

void reduce_politely(std::span<double> values, MPI_Op operation) {
  MPI_Request request = MPI_REQUEST_NULL;
  check_call(MPI_Iallreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                            MPI_COMM_WORLD, &request),
             "MPI_Iallreduce");
  const double sleep_from = real_seconds() + 1e-3;
  for (int done = 0; done == 0;) {
    if (real_seconds() > sleep_from) std::this_thread::sleep_for(std::chrono::microseconds(100));
    check_call(MPI_Test(&request, &done, MPI_STATUS_IGNORE), "MPI_Test");
  }
}

class MpiTeam final : public Team {
 public:
  MpiTeam(mpi::communicator members, Traffic& traffic) : members_(std::move(members)), traffic_(&traffic) {}

  void sum(std::span<std::int64_t> values) override {
    ++traffic_->reductions;
    check_call(
        MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_INT64_T, MPI_SUM, members_),
        "MPI_Allreduce");
  }

  // The tag is the direction of travel, which tells the two messages apart when both neighbours are one rank.
  void exchange(const std::array<int, 2>& neighbours, const std::array<Bytes, 2>& out,
                std::array<Bytes, 2>& in) override {
    std::array<MPI_Request, 2> requests{};
    for (int side = 0; side < 2; ++side) {
      check_call(MPI_Isend(out[side].data(), static_cast<int>(out[side].size()), MPI_BYTE, neighbours[side], side,
                           members_, &requests[side]),
                 "MPI_Isend");
      ++traffic_->messages;
      traffic_->bytes += static_cast<std::int64_t>(out[side].size());
    }
    for (int side = 0; side < 2; ++side) receive_bytes(members_, neighbours[side], 1 - side, in[side]);
    check_call(MPI_Waitall(2, requests.data(), MPI_STATUSES_IGNORE), "MPI_Waitall");
  }

 private:
  mpi::communicator members_;
  Traffic* traffic_;
};

}  // namespace

struct World::Mpi {
  mpi::environment environment{mpi::threading::funneled, false};
  mpi::communicator all;
};

World::World() {
  spare_address_space();
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);  // a run without mpirun needs no daemon
  // All such runs on a host would share one session folder, and one that ends removes it under one that starts.
  if (!has_process_manager()) setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  mpi_ = std::make_unique<Mpi>();
}

World::~World() = default;

int World::rank() const { return mpi_->all.rank(); }

int World::size() const { return mpi_->all.size(); }

void World::abort(int status) const {
  if (size() > 1) mpi_->all.abort(status);
  std::_Exit(status);
}

// Synchronous, so that pieces of a checkpoint cannot pile up at the rank that writes them. A message that is full is
// followed by another.
void World::send(int to, std::span<const std::byte> bytes) const {
  for (bool full = true; full;) {
    const std::size_t count = std::min(bytes.size(), kLongestMessage);
    check_call(MPI_Ssend(bytes.data(), static_cast<int>(count), MPI_BYTE, to, 0, mpi_->all), "MPI_Ssend");
    bytes = bytes.subspan(count);
    full = count == kLongestMessage;
  }
}

void World::receive(int from, Bytes& bytes) const {
  receive_bytes(mpi_->all, from, 0, bytes);
  Bytes more;
  for (std::size_t last = bytes.size(); last == kLongestMessage; last = more.size()) {
    receive_bytes(mpi_->all, from, 0, more);
    bytes.insert(bytes.end(), more.begin(), more.end());
  }
}

void World::send(int to, const ChainRecord& record) const {
  std::ostringstream stream;
  boost::archive::binary_oarchive(stream, boost::archive::no_header) << record;
  send(to, std::as_bytes(std::span(stream.view())));
}

void World::receive(int from, ChainRecord& record) const {
  Bytes bytes;
  receive(from, bytes);
  std::istringstream stream(std::string(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
  boost::archive::binary_iarchive(stream, boost::archive::no_header) >> record;
}

void World::together(const std::function<void()>& work) const {
  std::string message;
  int status = 0;
  try {
    work();
  } catch (const InputError& error) {
    message = error.what();
    status = 2;
  } catch (const std::bad_alloc&) {
    message = out_of_memory();
    status = 1;
  } catch (const std::exception& error) {
    message = error.what();
    status = 1;
  }
  const int first = mpi::all_reduce(mpi_->all, status == 0 ? size() : rank(), mpi::minimum<int>());
  if (first == size()) return;
  mpi::broadcast(mpi_->all, message, first);
  mpi::broadcast(mpi_->all, status, first);
  throw SharedError(message, status);
}

void World::broadcast(std::vector<std::string>& texts) const { mpi::broadcast(mpi_->all, texts, 0); }

void World::broadcast(std::vector<std::int64_t>& values) const { mpi::broadcast(mpi_->all, values, 0); }

void World::broadcast(std::vector<ChainId>& chains) const { mpi::broadcast(mpi_->all, chains, 0); }

void World::broadcast(std::vector<Assignment>& assignments, double& seconds) const {
  mpi::broadcast(mpi_->all, assignments, 0);
  mpi::broadcast(mpi_->all, seconds, 0);
}

void World::sum(std::span<double> values) const {
  if (size() > 1) reduce_politely(values, MPI_SUM);
}

void World::max(std::span<double> values) const {
  if (size() > 1) reduce_politely(values, MPI_MAX);
}

int World::ranks_on_node() const {
  MPI_Comm node = MPI_COMM_NULL;
  check_call(MPI_Comm_split_type(mpi_->all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node), "MPI_Comm_split_type");
  return mpi::communicator(node, mpi::comm_take_ownership).size();
}

std::unique_ptr<Team> World::join_team(int number) {
  mpi::communicator members = mpi_->all.split(number);
  if (members.size() == 1) return std::make_unique<Team>();
  return std::make_unique<MpiTeam>(std::move(members), traffic_);
}

}  // namespace dualym
