#pragma once

#include <atomic>
#include <list>
#include <mutex>
#include <optional>

#include "monitor/client/target.h"
#include "monitor/historian/recorder/selection.h"
#include "monitor/historian/recorder/source.h"
#include "runtime/core/message.h"

namespace bumpless::trends {

/// Records from a station. It keeps the recording open on every unit and takes the active one's records, reconnects
/// by itself, and resolves its names again when the application changes.
class StationSource final : public Source {
public:
    StationSource(client::Target target, std::vector<std::string> names, Time period);
    ~StationSource() override;

    /// From any thread.
    void setNames(std::vector<std::string> names);
    /// From any thread: whether a unit has been asked to sample.
    bool hasBegun() const { return begun_; }

    Time pollPeriod() const override;
    Delivery poll(const std::string& recording, Time after) override;

private:
    struct Plan;
    struct Unit;

    void findUnits();
    void fetch(Unit& unit, Time after, Delivery& delivery);
    void keepOpen(Unit& unit, bool isActive, const std::string& recording);
    void markChanges(const protocol::UnitStatus& active, Time time, Delivery& delivery);

    const client::Target target_;
    const Time period_;
    std::mutex mutex_;  // poll() only tries it
    std::optional<std::vector<std::string>> newNames_;
    std::atomic<bool> begun_ = false;

    std::vector<std::string> names_;
    std::list<Unit> units_;
    Message stationProblem_;
    std::int64_t polls_ = 0, silentPolls_ = 0;
    std::optional<Program> program_;
    std::shared_ptr<const Plan> plan_;
    bool planIsStale_ = true;
    std::optional<protocol::UnitStatus> lastActive_;
};

}  // namespace bumpless::trends
