// All the ranks of a job, and the messages between them. MPI appears only behind this.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/team.hpp"

namespace dualym {

/// A failure that every rank knows of, so that they can all leave in good order and one can report it.
class SharedError : public std::runtime_error {
 public:
  SharedError(const std::string& message, int exit_status) : std::runtime_error(message), status(exit_status) {}
  int status;
};

/// MPI itself failed, so the ranks can no longer agree on anything. The job must be aborted.
class MessageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What a rank has sent to the rest of its team.
struct Traffic {
  std::int64_t messages = 0;
  std::int64_t bytes = 0;
  std::int64_t reductions = 0;
};

/// All the ranks of the job. It starts and ends MPI.
class World {
 public:
  World();
  ~World();

  [[nodiscard]] int rank() const;
  [[nodiscard]] int size() const;
  [[nodiscard]] bool root() const { return rank() == 0; }
  [[nodiscard]] const Traffic& traffic() const { return traffic_; }
  [[noreturn]] void abort(int status) const;

  void send(int to, std::span<const std::byte> bytes) const;
  void receive(int from, Bytes& bytes) const;
  void send(int to, const ChainRecord& record) const;
  void receive(int from, ChainRecord& record) const;

  // Every rank calls the rest.

  /// Runs `work` on each rank. If it throws on any, all throw a SharedError with the first rank's message.
  void together(const std::function<void()>& work) const;
  void on_root(const std::function<void()>& work) const {
    together([&] {
      if (root()) work();
    });
  }
  void broadcast(std::vector<std::string>& texts) const;
  void broadcast(std::vector<std::int64_t>& values) const;
  void broadcast(std::vector<ChainId>& chains) const;
  void broadcast(std::vector<Assignment>& assignments, double& seconds) const;
  /// These sleep while they wait, so that an idle rank leaves its core to others.
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;
  [[nodiscard]] int ranks_on_node() const;
  /// The ranks that give the same number form a team, in the order of their ranks.
  std::unique_ptr<Team> join_team(int number);

 private:
  struct Mpi;
  std::unique_ptr<Mpi> mpi_;
  Traffic traffic_;
};

}  // namespace dualym
