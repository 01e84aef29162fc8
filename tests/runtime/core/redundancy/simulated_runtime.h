#pragma once

#include <array>
#include <memory>

#include "runtime/core/redundancy/replicator.h"
#include "tests/runtime/core/redundancy/counter_application.h"

namespace bumpless::test {

class World;

inline constexpr std::size_t kDevices = 2;
inline constexpr Nanos kDeviceTimeout = 200 * kMillisecond;

struct Disk {
    struct Retained {
        std::uint64_t revision = 0;
        Marks values = 0;
        protocol::Bytes standing;
    };

    Marks application = 0;
    Retained latest, durable;  ///< A power cut leaves the second.
    Marks keptAside = 0;
};

struct SimulatedSoftware {
    bool onTrial = false;
    bool writesInVain = false;  ///< The plant refuses its outputs.
};

/// A message on the stream, or the opening or closing of a connection.
struct Segment {
    enum class Type { Open, Data, Close };

    Type type = Type::Data;
    std::uint64_t connection = 0;
    redundancy::StreamKind kind = {};
    protocol::Bytes payload = {};
};

/// One run of a unit's runtime. The state machine, the replicator, the backlog, the baseline, the lineage and the core
/// are the shipped ones. This stands in for the threads, sockets and files that join them on Linux.
class SimulatedRuntime final : private redundancy::Replicator::Surroundings, private scan::Surroundings {
public:
    SimulatedRuntime(World& world, int unit, std::uint64_t incarnation, SimulatedSoftware software);

    const redundancy::Node& node() const { return node_; }
    bool isActive() const { return node_.role() == redundancy::Role::Active; }
    bool controls() const;
    std::uint64_t reign() const { return reign_; }
    protocol::UnitStatus status() const;

    void receiveHeartbeats();
    void receiveSegments();
    void deviceAnswered(std::size_t device, Nanos began);
    void deviceIsSilent(std::size_t device, Nanos began);

    /// False unless this is a moment for it: the standby is fit and has every scan, and no output is on its way.
    bool handOver(redundancy::Offer offer);
    bool beginChange(Marks mark);
    bool isChanging() const { return preparing_.has_value(); }
    bool write(Marks mark);
    void endTrial() { node_.facts.eligible = true; }
    void leave();
    void hangUp() override;

private:
    struct Backlog final : redundancy::Backlog {};
    struct Preparing {
        std::unique_ptr<CounterApplication> next;  // null while equalizing
        std::uint64_t connection = 0;
        Nanos deadline = 0;
    };
    struct Device {
        bool online = false, refuses = false;
        Nanos answeredAt = 0;
        std::uint64_t accepted = 0;
    };

    void connect() override;
    bool isIdle() const override { return greeted_; }
    void send(redundancy::StreamKind kind, std::span<const std::uint8_t> payload) override;
    bool apply(const redundancy::Changes& changes, std::optional<Nanos> clock) override;
    bool wantsShadow() const override { return false; }
    void hasNews() override;

    void readInputs(std::span<std::uint8_t>) override {}
    void programWillRun(std::uint32_t) override {}
    void programRan() override { mirror(); }
    void sendOutputs(std::uint32_t, std::span<const std::uint8_t>) override;

    Nanos now() const;
    void every(Nanos interval, void (SimulatedRuntime::*chore)());
    std::unique_ptr<CounterApplication> load(Marks identity);
    void act(const redundancy::Actions& actions);
    void serve();
    void scheduleTick();
    void takeSegments();
    void assumeRole();
    void pollDevices();

    void scheduleScan();
    void mirror();
    void awaitStandby(std::uint32_t periodsLeft);
    void releaseOutput();

    void doChores();
    void prepare(std::unique_ptr<CounterApplication> next);
    void concludePreparing();
    void loadArrived();
    void tellLineage();
    void store();
    void saveRetained();
    void makeDurable();

    World& world_;
    const int unit_;
    const SimulatedSoftware software_;
    Disk& disk_;
    redundancy::Node node_;
    redundancy::Standing standing_;
    Backlog backlog_;
    redundancy::Replicator replicator_{*this, backlog_};
    std::unique_ptr<CounterApplication> application_, ready_;
    std::optional<Preparing> preparing_;
    std::array<Device, kDevices> devices_;
    std::uint64_t tenure_ = 0, reign_ = 0, connection_ = 0;
    Nanos tickAt_ = 0, signalledAt_ = 0;
    bool greeted_ = false, choreIsDue_ = false;
    std::optional<std::uint64_t> output_;
    redundancy::Position outputNeeds_ = 0;
};

}  // namespace bumpless::test
