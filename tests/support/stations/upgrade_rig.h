#pragma once

#include "tests/support/stations/plant_size.h"
#include "tests/support/stations/station_fixture.h"
#include "upgrade/procedure/procedure.h"

namespace bumpless::test {

/// A local pair that controls the simulated plant. Each control signal has a scan counter, the output of a PID loop
/// in hundredths, and 1 while that loop is in AUTO. Failures throw.
class UpgradeRig {
public:
    enum Output { kCounter, kLoopOutput, kInAuto };

    explicit UpgradeRig(int cycleMs = 20, const QString& programs = programPath(""), const PlantSize* size = nullptr);

    static std::string installedRuntime();
    /// The installed runtime with a few bytes added, so that it is another executable.
    static std::string runtimeBuild(const std::string& version);

    /// Signed with the station's key, by default; gives the path.
    QString package(const std::string& version, const std::string& executable, const std::string& key = {}) const;
    QString package(const std::string& version) const { return package(version, runtimeBuild(version)); }

    std::string unitFile(const std::string& unit, const std::string& name) const;
    /// Writes a unit's boot.json, and restarts its boot program while the runtime goes on.
    void setBootOptions(const std::string& unit, const std::string& json);
    /// Ends a process, and waits until it has let go of that lock file.
    void kill(const std::string& unit, const std::string& lock) const;

    /// Ends both of its programs, and takes what they had in memory.
    void cutPower(const std::string& unit) const;

    upgrade::StationView look() const;
    /// Waits until the pair is redundant and unclaimed.
    upgrade::StationView settle() const;
    /// Of the executables that the two runtime processes really run.
    std::vector<std::string> runningHashes() const;

    /// Waits for some more control signals, then describes each place from the `first` on where the counter did
    /// anything but go up by one, or the loop was not in AUTO.
    QString bumpsSince(std::size_t first) const;

    Plant plant;
    StationFixture station;
    QString project;
};

}  // namespace bumpless::test
