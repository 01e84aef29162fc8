#include "monitor/historian/recorder/station_source.h"

#include <algorithm>
#include <future>
#include <utility>

#include "monitor/client/client.h"
#include "monitor/historian/recorder/threads.h"
#include "runtime/core/message_error.h"

namespace bumpless::trends {
namespace {

using namespace std::chrono_literals;

constexpr auto kTimeout = 3s;
constexpr auto kRetryPeriod = 250ms;
constexpr Time kStatusPeriod = 200, kLongestSilence = 5 * kSecond;

bool skipsAPeriod(const Source::Delivery& delivery, Time after) {
    for (const Batch& batch : delivery.batches) {
        for (const Time time : batch.times) {
            if (time - std::exchange(after, time) > batch.layout->period * 3 / 2) return true;
        }
    }
    return false;
}

}  // namespace

struct StationSource::Plan {
    protocol::Recording recording;
    std::shared_ptr<const Layout> layout;
    Message problem;
};

struct StationSource::Unit {
    explicit Unit(const client::Target& own) : target(own), client(own, kTimeout) {}
    ~Unit() { client.cancel(); }

    /// Connecting can take seconds, so it has a thread of its own.
    bool isConnected() {
        if (connected || Clock::now() < nextTry) return connected;
        if (!connecting.valid()) connecting = std::async(std::launch::async, [this] { return client.status(); });
        if (connecting.wait_for(0s) != std::future_status::ready) return false;
        status = connecting.get();
        return connected = true;
    }

    /// Does nothing while it is not connected.
    void attempt(const std::function<void()>& exchange) try {
        if (isConnected()) exchange();
    } catch (const std::runtime_error& error) {
        const auto* failure = dynamic_cast<const client::Error*>(&error);
        if (failure && failure->kind() == client::Error::Kind::ApplicationChanged) return;  // its next status says so
        problem = messageOf(error);
        connected = false;
        nextTry = Clock::now() + kRetryPeriod;
    }

    const client::Target target;
    client::Client client;
    std::future<protocol::UnitStatus> connecting;
    bool connected = false;
    Clock::time_point nextTry;
    protocol::UnitStatus status;
    std::shared_ptr<const Plan> opened;
    Message problem;
};

StationSource::StationSource(client::Target target, std::vector<std::string> names, Time period)
    : target_(std::move(target)), period_(period), names_(std::move(names)) {}

StationSource::~StationSource() = default;

void StationSource::setNames(std::vector<std::string> names) {
    const std::lock_guard lock(mutex_);
    newNames_ = std::move(names);
}

Time StationSource::pollPeriod() const { return std::clamp<Time>(period_, 20, kStatusPeriod); }

/// A local station's units may come back on other ports.
void StationSource::findUnits() try {
    client::Target station = target_.refreshed();
    std::vector<client::UnitAddress> addresses = std::exchange(station.addresses, {});
    station.folder.clear();
    std::erase_if(units_, [&](const Unit& unit) {
        const auto isOwn = [&](const client::UnitAddress& each) {
            return each.text() == unit.target.addresses[0].text();
        };
        const bool listed = unit.target.fingerprint == station.fingerprint && std::erase_if(addresses, isOwn) > 0;
        return !listed && !unit.connected;
    });
    for (const client::UnitAddress& address : addresses) {
        station.addresses = {address};
        units_.emplace_back(station);
    }
    stationProblem_ = units_.empty() ? msg("the station %1 is not running", target_.name) : Message();
} catch (const client::Error& error) {
    stationProblem_ = messageOf(error);
}

Source::Delivery StationSource::poll(const std::string& recording, Time after) {
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock && newNames_) {
        planIsStale_ |= names_ != *newNames_;
        names_ = *std::exchange(newNames_, std::nullopt);
    }
    const bool looks = polls_++ % (kStatusPeriod / pollPeriod()) == 0;
    if (looks && (units_.empty() || !std::ranges::all_of(units_, &Unit::connected))) findUnits();

    Unit* active = nullptr;
    for (Unit& unit : units_) {
        unit.attempt([&] {
            if (looks) unit.status = unit.client.status();
            // A unit that is cut off from the plant also calls itself active.
            if (unit.status.inControl() || (!active && unit.status.role == protocol::UnitRole::Active)) active = &unit;
        });
    }

    Delivery delivery;
    Message causes = stationProblem_;
    for (Unit& unit : units_) {
        unit.attempt([&] {
            if (&unit == active) {
                fetch(unit, after, delivery);  // first, because opening it anew drops what it holds
                if (units_.size() > 1 && skipsAPeriod(delivery, after) &&
                    unit.client.status().role != protocol::UnitRole::Active) {
                    // It stalled, and has been replaced. Its partner has the records from in between, and these too.
                    delivery.batches.clear();
                    polls_ = 0;
                }
                markChanges(unit.status, after, delivery);
            } else if (looks) {
                fetch(unit, kEndOfTime, delivery);  // to learn whether it still has the recording
            }
            keepOpen(unit, &unit == active, recording);
            unit.problem = {};
        });
        causes = joined({causes, unit.problem}, "; ");
    }
    delivery.problem = active && active->connected && active->opened ? active->opened->problem : causes;
    if (!delivery.batches.empty() || !delivery.problem.empty() || !active || !active->opened ||
        active->opened->recording.ranges.empty()) {
        silentPolls_ = 0;
    } else if (++silentPolls_ * pollPeriod() > kLongestSilence + 2 * period_) {
        delivery.problem = msg("the controller has no new records; its clock may be behind the archive's last record");
    }
    if (!active && causes.empty() && std::ranges::all_of(units_, &Unit::connected)) {
        delivery.problem = msg("no unit of the station is active");
    }
    return delivery;
}

void StationSource::fetch(Unit& unit, Time after, Delivery& delivery) {
    if (!unit.opened || unit.opened->recording.ranges.empty()) return;
    const Plan& plan = *unit.opened;
    protocol::Records records;
    bool fits = true;
    do {
        records = unit.client.fetchRecords({plan.recording.name, after});
        fits = records.data.size() == records.times.size() * plan.layout->recordSize;
        if (!fits || records.times.empty()) break;
        after = records.times.back();
        delivery.batches.push_back({plan.layout, std::move(records.times), std::move(records.data)});
    } while (records.more);
    if (fits && records.application == plan.recording.application) return;
    unit.opened.reset();
    unit.status = unit.client.status();
}

void StationSource::keepOpen(Unit& unit, bool isActive, const std::string& recording) {
    if (!program_ || program_->identity != unit.status.applicationId) {
        if (!isActive) return;  // it is about to get the active unit's application
        Program program(unit.client);
        unit.status.applicationId = program.identity;
        program_ = std::move(program);
        planIsStale_ = true;
    }
    if (planIsStale_) {
        Selection selection = program_->select(names_, period_);
        Plan plan{{recording, program_->identity, static_cast<std::uint32_t>(selection.layout.period),
                   std::move(selection.ranges)},
                  plan_ && *plan_->layout == selection.layout ? plan_->layout
                                                              : std::make_shared<Layout>(std::move(selection.layout)),
                  selection.problems.empty() ? Message() : selection.problems.front()};
        if (selection.problems.size() > 1) {
            plan.problem = msg("%1 (and %2 more)", plan.problem, selection.problems.size() - 1);
        }
        plan_ = std::make_shared<Plan>(std::move(plan));
        planIsStale_ = false;
    }
    if (unit.opened == plan_) return;
    unit.opened.reset();
    if (!plan_->recording.ranges.empty()) unit.client.openRecording(plan_->recording);
    unit.opened = plan_;
    begun_ = true;
}

void StationSource::markChanges(const protocol::UnitStatus& active, Time time, Delivery& delivery) {
    const auto mark = [&](Mark::Kind kind, const Message& text) {
        if (time > 0) delivery.marks.push_back({kind, time, time, text});
    };
    if (lastActive_) {
        if (active.applicationId != lastActive_->applicationId) mark(Mark::Kind::Download, msg("New application"));
        if (active.systemVersion != lastActive_->systemVersion) {
            mark(Mark::Kind::Upgrade, msg("System software %1", active.systemVersion));
        } else if (active.name != lastActive_->name) {
            mark(Mark::Kind::Switchover, msg("Unit %1 is active", active.name));
        }
    }
    lastActive_ = active;
}

}  // namespace bumpless::trends
