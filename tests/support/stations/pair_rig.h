#pragma once

#include <QProcess>
#include <functional>
#include <map>

#include "runtime/linux/unit/folder.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"

namespace bumpless::test {

/// A local pair without an application, and a plant for it. Its heartbeat is slower than the usual one, so that a
/// machine that is loaded and grants no real-time priority causes no takeover. Failures throw.
class PairRig {
public:
    static constexpr int kCycleMs = 20;

    explicit PairRig(std::uint32_t heartbeatMs = 100);
    ~PairRig();

    /// Downloads it, and settles.
    void run(const Program& program);
    /// Waits for a synchronized pair that sends signals, and notes which unit has which role.
    void settle();
    void awaitActive(const std::string& name);

    unit::Folder folderOf(const std::string& name) const;
    void edit(const std::string& name, const std::function<void(unit::Settings&)>& change) const;
    /// For a client of one unit alone.
    client::Target only(const std::string& name) const;
    /// Ends its boot program and its runtime at once.
    void killUnit(const protocol::UnitStatus& unit) const;
    /// Starts one unit's boot program, and waits until its runtime answers.
    protocol::UnitStatus powerUp(const std::string& name, const QString& programs = programPath(""));

    Plant plant;
    StationFixture station{station::Kind::Pair};
    client::Client client{station.target()};
    Variables variables{client};
    protocol::UnitStatus active, standby;

private:
    std::map<std::string, std::unique_ptr<QProcess>> bootPrograms_;
};

}  // namespace bumpless::test
