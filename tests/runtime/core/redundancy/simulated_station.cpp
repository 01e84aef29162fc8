#include "tests/runtime/core/redundancy/simulated_station.h"

#include "runtime/core/message_error.h"

namespace bumpless::test {

using boot::Command;
using boot::Phase;

class SimulatedBootPrograms::Connection final : public upgrade::Station {
public:
    explicit Connection(SimulatedBootPrograms& programs) : programs_(programs), world_(programs.world_) {}
    ~Connection() override { Connection::release(); }

    upgrade::StationView look() override {
        upgrade::StationView station;
        for (const int unit : {0, 1}) {
            upgrade::UnitView& view = station.units.emplace_back();
            view.boot = ask(unit, Command::Look, {});
            view.name = view.boot->unit;
            if (const SimulatedRuntime* runtime = world_.runtime(unit)) view.runtime = runtime->status();
            station.takeJournalOf(view);
        }
        return station;
    }

    void claim() override { claims_ = true; }

    void release() override {
        for (const int unit : {0, 1}) programs_.unattended(unit);
        claims_ = false;
    }

    boot::Status ask(std::size_t index, Command command, boot::Request request) override {
        const int unit = static_cast<int>(index);
        auto& [status, good] = programs_.units_[index];
        if (command == Command::Release) programs_.unattended(unit);
        if (command == Command::SaveJournal) status.journal = request.journal;
        if (command == Command::Trust) status.onTrial = false;
        if (command == Command::Stop) {
            world_.stop(unit);
            status.phase = Phase::Held;
        } else if (command == Command::Start) {
            status.current = request.software;
            status.onTrial = request.onTrial;
            status.fallback = {};
            programs_.start(unit);
        } else if (command == Command::Accept && status.current != good) {
            status.previous = request.keepPrevious ? std::optional(good) : std::nullopt;
            good = status.current;
        }
        status.claimedByYou = claims_;
        return status;
    }

    void load(std::size_t, const std::string&, const Progress&) override { refuse(); }
    std::string fetch(std::size_t, const boot::Software&, const Progress&) override { refuse(); }
    protocol::Bytes fetchImage(std::size_t) override { refuse(); }

    protocol::Handover switchOver(std::size_t unit, protocol::Switchover request) override {
        const auto offer = request.force ? redundancy::Offer::Forced : redundancy::Offer::Plain;
        if (world_.active() != static_cast<int>(unit) || !world_.switchOver(offer)) refuse();
        return {};
    }

    protocol::ShadowRun runInShadow(std::size_t unit, std::uint32_t scans,
                                    const std::function<void()>& meanwhile) override {
        pause(scans * kCycle);
        meanwhile();
        SimulatedRuntime* runtime = world_.runtime(static_cast<int>(unit));
        if (!runtime || !runtime->node().synchronized()) refuse();
        runtime->endTrial();
        return {scans};
    }

    Nanos now() override { return world_.now(); }
    void pause(Nanos time) override { world_.run(time); }

private:
    [[noreturn]] static void refuse() { throw std::runtime_error("the simulated unit refuses"); }

    SimulatedBootPrograms& programs_;
    World& world_;
    bool claims_ = false;
};

SimulatedBootPrograms::SimulatedBootPrograms(World& world, SimulatedSoftware newSoftware)
    : world_(world), newSoftware_(newSoftware) {
    for (auto& [status, good] : units_) {
        status.upgradeProtocol = boot::kUpgradeProtocol;
        status.unit = &status == &units_[0].status ? "A" : "B";
        status.phase = Phase::Ready;
        status.current = good = version(1);
        status.stored = {version(1), version(2)};
    }
}

boot::Software SimulatedBootPrograms::version(int number) {
    return {std::to_string(number), {}, 0, boot::kAnyArchitecture, boot::ownFormats(), {}};
}

std::unique_ptr<upgrade::Station> SimulatedBootPrograms::connect() { return std::make_unique<Connection>(*this); }

void SimulatedBootPrograms::start(int unit) {
    boot::Status& status = units_[unit].status;
    status.phase = Phase::Ready;
    world_.boot(unit, {status.onTrial, status.current == version(2) && newSoftware_.writesInVain});
}

void SimulatedBootPrograms::kill(int unit) {
    auto& [status, good] = units_[unit];
    if (status.phase == Phase::Held) return;
    if (status.current != good) status.fallback = msg("it ended");
    status.current = good;
    status.onTrial = false;
    start(unit);
}

void SimulatedBootPrograms::unattended(int unit) {
    auto& [status, good] = units_[unit];
    if (status.phase != Phase::Held && !status.onTrial) return;
    world_.stop(unit);
    status.current = good;
    status.onTrial = false;
    start(unit);
}

}  // namespace bumpless::test
