#include "runtime/linux/controller/pair/pair.h"

#include <utility>

#include "runtime/core/message_error.h"
#include "runtime/drivers/field_io.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {

using redundancy::Cause;
using redundancy::Offer;
using redundancy::Role;
using redundancy::Unfitness;

namespace {

constexpr Nanos kLongestSleep = 50 * kMillisecond;
constexpr Nanos kEqualizeRetry = 1000 * kMillisecond;
/// For the news that the standby has reached its devices, as just after a download.
constexpr Nanos kLongestDoubt = 1000 * kMillisecond;
constexpr Nanos kLongestHandover = 3000 * kMillisecond;

protocol::UnitRole shown(bool active) { return active ? protocol::UnitRole::Active : protocol::UnitRole::Standby; }

}  // namespace

PairPorts::PairPorts(const unit::Settings& settings)
    : heartbeats(settings),
      queue(heartbeats.timing()),
      keeperQueue(heartbeats.timing()),
      listener(os::SocketAddress(settings.pair->listen).listen(SOCK_STREAM)) {}

Pair::Pair(const unit::Settings& settings, PairPorts& ports, Slot& slot, Events& events, bool onTrial)
    : heartbeats_(ports.heartbeats),
      queue_(ports.queue),
      keeperQueue_(ports.keeperQueue),
      slot_(slot),
      events_(events),
      keptAside_(slot.folder()),
      replication_(*settings.pair, std::move(ports.listener), queue_, slot, keptAside_, events),
      narrator_(heartbeats_, queue_, replication_, events),
      keeper_(slot.folder(), *settings.pair, ports.keeperQueue) {
    replication_.chore = [this] { chores_->wake(); };
    chores_.emplace("equalize", kLongestSleep, [this] { doChores(); });
    thread_ = std::thread([this, realTime = settings.realTime] {
        const os::Urgency urgency(os::kMirrorPriority, realTime);
        loop();
    });
    os::nameThread(thread_, "mirror");
    heartbeats_.update([&](redundancy::Facts& facts) { facts.eligible = !onTrial; });
    heartbeats_.start(
        {[&queue = queue_] { queue.news().ring(); },
         [&slot] { slot.with([](Application& application) { application.io().probe(io::Probe::Witness); }); },
         [&slot] { slot.with([](Application& application) { application.io().probe(io::Probe::Survey); }); },
         [&slot] { slot.with([](Application& application) { application.io().abortPending(); }); }});
}

Pair::~Pair() {
    try {
        const std::lock_guard changing(slot_.changing);
        if (active_ && heartbeats_.view().synchronized) switchOver(Offer::Forced);
    } catch (const Refusal& refusal) {
        events_.add(msg("Cannot hand over: %1", messageOf(refusal)), true);
    }
    const Heartbeats::View last = heartbeats_.view();
    heartbeats_.update([](redundancy::Facts& facts) { facts.eligible = false; });
    quit_ = true;
    queue_.news().ring();
    thread_.join();
    chores_.reset();
    // A standby on trial is being replaced by software that may control, and nobody else has the state.
    if (!last.eligible && !last.partnerIs(Role::Active))
        slot_.with([](Application& own) { own.checkpointing().bequeath(); });
    if (active_) slot_.shutDown();
    heartbeats_.stop();
}

void Pair::loop() {
    Heartbeats::View seen;
    bool standbyCurrent = false;
    while (!quit_) {
        queue_.news().reset();
        const Heartbeats::View view = heartbeats_.view();
        if (view.tenure != seen.tenure) assumeRole(view);
        replication_.serve(view);
        keeper_.serve(view.role == Role::Active);
        if (const bool current = queue_.standbyCurrent(); std::exchange(standbyCurrent, current) != current) {
            heartbeats_.update([&](redundancy::Facts& facts) { facts.standbyCurrent = current; });
        }
        if (view.role != Role::Active) {
            slot_.with([&](Application& own) { own.cores().standBy(view.synchronized ? Duty::Follow : Duty::Idle); });
        }
        narrator_.tell(std::exchange(seen, view), view);
        changed_.ring();
        std::vector<pollfd> wanted = replication_.wanted();
        wanted.push_back(queue_.news().wanted());
        keeper_.addWanted(wanted);
        os::awaitAny(wanted, os::monotonicNow() + kLongestSleep);
    }
    replication_.assume(Role::Starting, Cause::Start);
    keeper_.serve(false);
}

void Pair::assumeRole(const Heartbeats::View& view) {
    const std::lock_guard role(role_);
    active_ = false;
    slot_.with([](Application& application) { application.cores().standBy(Duty::Idle); });
    slot_.drivers().setLeading(view.role == Role::Active);
    replication_.assume(view.role, view.cause);
    slot_.standing()->setActive(view.role == Role::Active);
    if (view.role != Role::Active) return;
    const auto pinned = slot_.pin();
    try {
        const auto loaded = slot_.current();
        if (loaded && !loaded->live) slot_.recoverFromPartner(*loaded);
        if (loaded && loaded->live) {
            loaded->application.takeOver(view.cause == Cause::Handover ? scan::StartKind::Switchover
                                                                       : scan::StartKind::Takeover);
        } else if (loaded) {
            slot_.resume(*loaded);
        }
    } catch (const Refusal& refusal) {
        events_.add(msg("Cannot run the application: %1", messageOf(refusal)), true);
    }
    active_ = true;
}

void Pair::doChores() {
    slot_.reportReach();
    narrator_.keepUp();
    events_.flush();
    const std::unique_lock changing(slot_.changing, std::try_to_lock);
    if (!changing) return;  // until the next turn
    slot_.settle();
    replication_.loadArrived(heartbeats_.view());
    if (active_ && replication_.needsEqualizing() && os::monotonicNow() >= equalizeAt_) equalize();
    followDevices(heartbeats_.view());
    guardUpgrade();
    try {
        const auto loaded = slot_.current();
        if (loaded && loaded->live && loaded->application.cores().duty() == Duty::Follow)
            slot_.rememberRunStates(*loaded);
    } catch (const std::runtime_error&) {
        // The retained data meets the same disk, and reports it.
    }
}

/// An upgrade leaves the active unit without a standby on purpose, so either unit must be able to go on from its last
/// scan.
void Pair::guardUpgrade() try {
    keeper_.learn(replication_.partnerKeeperPort());
    const auto loaded = slot_.current();
    if (!loaded || quit_ || os::monotonicNow() < guardAt_) return;
    Application& application = loaded->application;
    const Heartbeats::View view = heartbeats_.view();
    if (!active_ && !loaded->live && Checkpoint::isLeft(slot_.folder(), Whose::Partners, application.identity()))
        heartbeats_.update([](redundancy::Facts& facts) { facts.mayStartAlone = true; });
    const bool upgrading = active_ ? boot::upgradeUnderWay(slot_.folder()) : !view.eligible && loaded->live;
    keeper_.setNeeded(active_ && (upgrading || application.checkpointing().isOn()));
    if (upgrading && !application.checkpointing().isOn())
        application.checkpointing().begin(slot_.folder(), application.values());
    const bool covered = !active_ || (view.synchronized && view.partnerEligible);
    if (!upgrading && covered && application.checkpointing().isOn()) application.checkpointing().end();
    if (active_) application.checkpointing().copyTo(keeperQueue_, keeper_.awaitsWhole());
} catch (const std::runtime_error& error) {
    guardAt_ = os::monotonicNow() + 10 * kEqualizeRetry;
    events_.add(msg("A crash during the upgrade would mean a warm start: %1", messageOf(error)), true);
}

void Pair::equalize() {
    const auto loaded = slot_.current();
    PairStanding& standing = *slot_.standing();
    const auto generation = replication_.prepare(loaded ? Delivery{loaded->file, loaded->previous} : Delivery{}, false);
    try {
        if (!generation) throw Refusal(protocol::notActive());
        if (loaded) {
            Mirror& mirror = loaded->application.mirror();
            Mirror::Draft draft = mirror.draft(queue_, generation->basis);
            const Hold hold(loaded->application.cores());
            mirror.sendWhole(hold, queue_, *generation, draft, *standing.lineage());
            standing.repeatToStandby();
        } else {
            protocol::Bytes nothing;
            redundancy::writeGeneration(nothing, *generation);
            queue_.begin(nothing, nothing.size(), 0);
        }
    } catch (const Refusal&) {
        if (heartbeats_.view().partnerIs(Role::Standby)) equalizeAt_ = os::monotonicNow() + kEqualizeRetry;
    }
}

void Pair::followDevices(const Heartbeats::View& view) try {
    if (!active_ || quit_ || view.motive == redundancy::Motive::None || os::monotonicNow() < handOverAt_) return;
    handOverAt_ = os::monotonicNow() + kEqualizeRetry;
    switchOver(Offer::ForDevices);
    events_.add(
        view.motive == redundancy::Motive::ReachesFewer
            ? msg("Handed over to unit %1, which reaches more devices: %2 against %3", view.partnerName,
                  view.partnerReached, view.reached)
            : msg("Handed back to unit %1, because this unit's outputs did not get to the plant", view.partnerName),
        true);
} catch (const Refusal& refusal) {
    events_.add(msg("Cannot hand over: %1", messageOf(refusal)), true);
}

std::unique_lock<os::PriorityMutex> Pair::stayActive() {
    std::unique_lock role(role_);
    if (!active_) throw Refusal(protocol::notActive());
    return role;
}

std::optional<redundancy::Generation> Pair::prepare(const Loaded& next) {
    return replication_.prepare(next, next.cold);
}

void Pair::install(std::shared_ptr<Loaded> next, const Hold& hold, std::optional<redundancy::Generation> generation) {
    const auto old = slot_.current();
    if (generation) {
        const Mirror::Origin origin{old ? &old->application.mirror() : nullptr, next->plan ? &*next->plan : nullptr};
        next->application.mirror().sendWhole(hold, queue_, *generation, origin, slot_.standing()->lineage().value());
    } else if (queue_.isOpen()) {
        queue_.close();
    }
    slot_.replace(next);
    slot_.standing()->noteApplication(next->application.identity());
}

void Pair::activate() {
    if (active_) return;
    const Heartbeats::View view = heartbeats_.view();
    if (view.partnerHeard) throw Refusal(msg("this unit hears unit %1, so it is not waiting for it", view.partnerName));
    if (!view.eligible) throw Refusal(msg("this unit is on trial, and may not take over yet"));
    heartbeats_.update([](redundancy::Facts& facts) { facts.mayStartAlone = true; });
    events_.add(msg("Told to start without the partner"), true);
    changed_.waitUntil(os::monotonicNow() + heartbeats_.timing().listening() + kLongestHandover,
                       [this] { return active_ || heartbeats_.view().partnerHeard; });
}

void Pair::requireFitStandby(Offer offer) {
    const auto reachesFewer = [&] {
        return offer == Offer::Plain && heartbeats_.view().unfitness == Unfitness::ReachesFewer;
    };
    changed_.waitUntil(os::monotonicNow() + kLongestDoubt, [&] { return !reachesFewer(); });
    const Heartbeats::View view = heartbeats_.view();
    if (view.unfitness == Unfitness::Silent)
        throw Refusal(msg("a switchover needs a synchronized standby, and the partner is silent"));
    if (view.unfitness == Unfitness::OnTrial)
        throw Refusal(msg("unit %1 is on trial, and may not take over yet", view.partnerName));
    if (reachesFewer()) {
        throw Refusal(
            msg("unit %1 reaches fewer devices than the active unit: %2 against %3. Mend its connection, or "
                "force the switchover",
                view.partnerName, view.partnerReached, view.reached));
    }
}

protocol::Handover Pair::switchOver(Offer offer) {
    requireFitStandby(offer);
    const Heartbeats::View before = heartbeats_.view();
    const auto loaded = slot_.current();
    Nanos stoppedAt = 0;
    {
        std::optional<Hold> hold;
        if (loaded) hold.emplace(loaded->application.cores());
        stoppedAt = os::monotonicNow();
        if (!queue_.await() || !heartbeats_.view().synchronized) {
            throw Refusal(
                msg("a switchover needs a synchronized standby, and unit %1 is not synchronized", before.partnerName));
        }
        const auto role = stayActive();
        if (loaded) loaded->application.cores().standBy(Duty::Idle);
        slot_.drivers().setLeading(false);
        active_ = false;
        slot_.standing()->setActive(false);  // after this nothing is added to the queue
        queue_.await();
        replication_.assume(Role::Standby, Cause::Handover);
        heartbeats_.handOver(offer);
    }
    const auto done = [&] {
        const Heartbeats::View view = heartbeats_.view();
        return view.role == Role::Active || (view.partnerHoldsPlant && replication_.greetedAt() > stoppedAt);
    };
    if (!changed_.waitUntil(stoppedAt + kLongestHandover, done) || heartbeats_.view().role == Role::Active) {
        throw Refusal(msg("unit %1 did not confirm the switchover; see the station's status", before.partnerName));
    }
    return {replication_.greetedAt() - stoppedAt};
}

protocol::ShadowRun Pair::runInShadow(std::uint32_t scans) {
    const Heartbeats::View view = heartbeats_.view();
    if (view.role != Role::Standby || !view.synchronized)
        throw Refusal(msg("only a synchronized standby can run in shadow"));
    protocol::ShadowRun result;
    if (const auto loaded = slot_.current()) {
        result = replication_.shadow().run(loaded->application, scans, [&] {
            const Heartbeats::View now = heartbeats_.view();
            return now.tenure == view.tenure && now.partnerHeard && slot_.current() == loaded;
        });
    }
    events_.add(result.passed() ? msg("Shadow run passed: %1 scans gave the same results", result.scans)
                                : msg("Shadow run failed: this unit computes other results than the active one"),
                !result.passed());
    if (!result.passed()) return result;
    heartbeats_.update([](redundancy::Facts& facts) { facts.eligible = true; });
    // The handover may follow at once, and by then the active unit must have heard that the trial is over.
    std::this_thread::sleep_for(std::chrono::nanoseconds(3 * heartbeats_.timing().period));
    return result;
}

void Pair::report(protocol::UnitStatus& status) {
    const Heartbeats::View view = heartbeats_.view();
    status.role = shown(active_);
    status.synchronized = view.synchronized && active_ == (view.role == Role::Active);
    // An upgrade waits for this before it stops the standby.
    if (view.partnerHeard && keeper_.isBehind()) status.checkpointed = false;
    status.pair = {view.partnerName,
                   view.partnerHeard ? shown(view.partnerRole == Role::Active) : protocol::UnitRole::Down,
                   view.holdsPlant,
                   !view.eligible,
                   static_cast<std::uint32_t>(heartbeats_.timing().period / kMillisecond),
                   heartbeats_.timing().count};
    narrator_.report(*status.pair);
    status.keptAside = keptAside_.list();
}

}  // namespace bumpless::controller
