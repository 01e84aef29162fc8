#include "upgrade/procedure/procedure.h"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>

#include "runtime/core/message_error.h"
#include "runtime/linux/unit/secrets.h"
#include "upgrade/procedure/difference.h"
#include "upgrade/procedure/report.h"
#include "upgrade/procedure/station_connection.h"
#include "upgrade/procedure/steps.h"

namespace bumpless::upgrade {
namespace {

using namespace std::chrono_literals;
using boot::Command;

constexpr Nanos kLookEvery = 25 * kMillisecond;
constexpr auto kSettleTime = 5s;  // for a takeover, a restart or a resynchronization that is under way
constexpr auto kSynchronizeTime = 30s;
constexpr auto kStartTime = 11min;  // the boot program gives up first
constexpr Nanos kShadowTime = 1000 * kMillisecond;
constexpr Nanos kFewestShadowScans = 2, kMostShadowScans = 20;

std::string whoAmI(const client::Target& target) {
    std::array<char, 256> host{};
    gethostname(host.data(), host.size() - 1);
    const passwd* account = getpwuid(getuid());
    return target.user + " (" + (account != nullptr ? account->pw_name : "unknown") + "@" + host.data() + ")";
}

std::int64_t wallClockMs() { return std::chrono::system_clock::now().time_since_epoch() / 1ms; }

}  // namespace

/// The fault is the software's, so trying again is pointless.
struct Procedure::Unfit : MessageError {
    using MessageError::MessageError;
};

Procedure::Procedure(client::Target target, Listener listener)
    : Procedure(std::make_unique<StationConnection>(target, whoAmI(target)), whoAmI(target), std::move(listener)) {}

Procedure::Procedure(std::unique_ptr<Station> station, std::string who, Listener listener)
    : who_(std::move(who)), connection_(std::move(station)), listener_(std::move(listener)) {}

const StationView& Procedure::look() {
    station_ = connection_->look();
    if (journal_ && station_.journal && station_.journal->id == journal_->id) journal_ = station_.journal;
    if (station_.active() != nullptr) controlSeenAt_ = connection_->now();
    for (std::size_t unit = 0; unit < station_.units.size() && connection_->now() - controlSeenAt_ > kSettleTime / 1ns;
         ++unit) {
        // The active unit is gone, so one that we keep out of service must have its last good software back.
        const auto& boot = station_.units[unit].boot;
        if (boot && boot->claimedByYou && (boot->phase == boot::Phase::Held || boot->onTrial))
            connection_->ask(unit, Command::Release);
    }
    if (listener_.seen) listener_.seen(station_);
    return station_;
}

std::vector<Check> Procedure::check() {
    std::vector<Check> checks;
    waitFor(kSettleTime, [&] {
        checks = runChecks(station_, goal_, nextStep(station_));
        const auto settling = [](const UnitView& unit) { return unit.boot && (!unit.runtime || unit.runtime->pair); };
        return firstFailure(checks) == nullptr || (station_.synchronized() && !isConnecting(station_)) ||
               station_.units.size() != 2 || !std::ranges::all_of(station_.units, settling) ||
               (station_.standby() != nullptr && station_.standby()->isHeld());
    });
    return checks;
}

std::optional<Step> Procedure::next() const {
    const bool superseded =
        journal_ && !journal_->entries.empty() && station_.journal && station_.journal->id != journal_->id;
    return superseded || (journal_ && !journal_->open()) ? std::nullopt : std::optional(nextStep(station_));
}

void Procedure::claim() {
    connection_->claim();
    for (const UnitView& unit : look().units) {
        if (!unit.boot || unit.boot->claimedByYou) continue;
        connection_->release();
        throw MessageError(msg("%1 is at work on an upgrade of this station", unit.boot->claimedBy));
    }
    if (!journal_ && station_.openJournal() != nullptr) journal_ = station_.journal;
}

bool Procedure::perform(Step step) try {
    claim();
    std::vector<Check> checks = check();
    if (const auto cause = letDown(station_); cause && journal_ && journal_->reached >= Step::Load) throw Unfit(*cause);
    if (next() != step) return false;
    if (const Check* failure = firstFailure(checks)) {
        if (!journal_) connection_->release();
        throw MessageError(msg("the check '%1' has failed: %2. %3", failure->title, failure->found, failure->advice));
    }
    if (step == Step::Confirm) begin(std::move(checks));
    record(msg("%1. %2", static_cast<int>(step), titleOf(step, goal_.kind)), [&] {
        Message result = run(step);
        journal_->reached = step;
        return result;
    });
    if (step == Step::Finish) close(Outcome::Done);
    return true;
} catch (const Unfit& unfit) {
    // Once the new software is in control, going back is the user's decision.
    if (station_.active() == nullptr || !station_.active()->runs(journal_->from)) throw;
    journal_->failure = messageOf(unfit);
    goBack();
    throw MessageError(msg("%1. Both units are back on version %2.", journal_->failure, journal_->from.version));
}

void Procedure::begin(std::vector<Check> checks) {
    Journal& journal = journal_.emplace();
    journal.id = unit::randomSecret();
    journal.kind = goal_.kind;
    journal.from = station_.active()->boot->current;
    journal.to = *goal_.to;
    journal.checks = std::move(checks);
}

Message Procedure::run(Step step) {
    const Software to = journal_->to;
    // Going back must work even when the two versions disagree, since that may be why the user wants to.
    const bool onTrial = goal_.kind == Kind::Upgrade;
    const std::size_t unit = standbyIndex();
    const std::string name = station_.units[unit].name;
    switch (step) {
    case Step::Confirm: return station_.condition();
    case Step::StopStandby:
        return stop(unit) ? msg("Unit %1 is stopped.", name)
                          : msg("Unit %1 is stopped. The latest scan is not kept for it, so a failure of the active "
                                "unit would mean a warm start.",
                                name);
    case Step::Load: start(unit, to, onTrial); return msg("Unit %1 runs version %2.", name, to.version);
    case Step::Equalize:
        awaitSynchronization(unit, to);
        return joined({msg("Unit %1 is synchronized.", name), onTrial ? compare(unit) : Message()}, " ");
    case Step::HandOver: {
        const std::int64_t hold = handOver(true);
        journal_->holdNs = hold;
        return msg("Unit %1 is in control. The hold was %2.", name, holdText(hold));
    }
    case Step::Finish:
        replaceOnStandby(to);
        return msg("Unit %1 is a synchronized standby with version %2.", name, to.version);
    }
    return {};
}

void Procedure::record(const Message& title, const std::function<Message()>& action) {
    Entry entry{wallClockMs(), 0, who_, title, {}};
    const auto finish = [&, began = connection_->now()](Message result) {
        entry.durationMs = (connection_->now() - began) / kMillisecond;
        entry.result = std::move(result);
        journal_->entries.push_back(entry);
        save();
    };
    Message result;
    try {
        result = action();
    } catch (const std::runtime_error& error) {
        try {
            finish(msg("Failed: %1", messageOf(error)));
        } catch (const std::runtime_error&) {
            // The first failure is the one that the user needs.
        }
        throw;
    }
    finish(std::move(result));
    tell(entry.result, 1);
}

void Procedure::save() {
    const boot::StoredJournal stored{station_.revision + 1, journal_->open(), encode(*journal_)};
    Message problem;
    bool kept = false;
    for (std::size_t unit = 0; unit < station_.units.size(); ++unit) try {
            if (!station_.units[unit].boot) continue;
            connection_->ask(unit, Command::SaveJournal, {.journal = stored});
            kept = true;
        } catch (const client::Error& error) {
            problem = messageOf(error);
        }
    if (!kept)
        throw MessageError(problem.empty() ? msg("neither unit could keep the journal")
                                           : msg("neither unit could keep the journal: %1", problem));
    look();
}

void Procedure::close(Outcome outcome) {
    const bool keepPrevious = outcome == Outcome::Done && journal_->kind == Kind::Upgrade;
    for (std::size_t unit = 0; unit < station_.units.size(); ++unit)
        connection_->ask(unit, Command::Accept, {.keepPrevious = keepPrevious});
    journal_->outcome = outcome;
    save();
    connection_->release();
}

void Procedure::cancel() {
    claim();
    if (journal_ && journal_->open()) return goBack();
    connection_->release();
}

void Procedure::matchStandby() try {
    claim();
    if (station_.openJournal() != nullptr)
        throw MessageError(msg("an upgrade is unfinished; resume it or roll it back first"));
    const std::size_t unit = standbyIndex();
    const Software software = station_.active()->boot->current;
    if (std::ranges::count(station_.units[unit].boot->stored, software) == 0) try {
            connection_->fetch(1 - unit, software, [](double) {});  // to know before the standby is stopped
        } catch (const client::Error& error) {
            if (error.kind() != client::Error::Kind::Refused) throw;
            throw MessageError(msg("%1. Install that build of bumpless-controller on unit %2, and start it again.",
                                   messageOf(error), station_.units[unit].name));
        }
    replaceOnStandby(software);
    connection_->ask(unit, Command::Accept);
    connection_->release();
    look();
} catch (const std::runtime_error&) {
    connection_->release();
    throw;
}

void Procedure::switchOver() {
    look();
    handOver(false);
}

void Procedure::goBack() {
    journal_->goingBack = true;
    save();
    const Software from = journal_->from;
    record(msg("Go back to version %1", from.version), [&] {
        Message hold;
        replaceOnStandby(from);
        if (!station_.active()->runs(from)) {
            hold = msg("The hold was %1.", holdText(handOver(false)));
            replaceOnStandby(from);
        }
        return joined({station_.condition(), hold}, " ");
    });
    close(journal_->failure.empty() ? Outcome::Cancelled : Outcome::Failed);
}

std::size_t Procedure::standbyIndex() {
    if (!waitFor(2 * kSettleTime, [this] { return station_.standby() != nullptr; }))
        throw MessageError(msg("no unit is in control"));
    for (const UnitView& unit : station_.units) {
        if (!unit.boot)
            throw MessageError(msg("the boot program of unit %1 does not answer: %2", unit.name, unit.problem));
    }
    return station_.standby() - station_.units.data();
}

bool Procedure::stop(std::size_t unit) {
    tell(msg("Stopping unit %1", station_.units[unit].name), 0);
    // Alone, the active unit keeps each scan where the next runtime of either unit finds it. It begins when claimed.
    const bool kept = waitFor(kSettleTime, [this] {
        const UnitView* active = station_.active();
        return active == nullptr || active->runtime->checkpointed || active->runtime->applicationId == 0;
    });
    if (standbyIndex() != unit) throw MessageError(msg("unit %1 has just taken over", station_.units[unit].name));
    connection_->ask(unit, Command::Stop);
    return kept;
}

void Procedure::start(std::size_t unit, const Software& software, bool onTrial) {
    const std::string name = station_.units[unit].name;
    const std::size_t partner = 1 - unit;
    const auto has = [&](std::size_t which) {
        return station_.units[which].boot && std::ranges::count(station_.units[which].boot->stored, software) > 0;
    };
    if (!has(unit)) {
        const auto progress = [&](const Message& activity, double from) {
            return [=, this](double fraction) { tell(activity, from + fraction * 0.4); };
        };
        const bool copies = has(partner) || !goal_.package || goal_.package->software() != software;
        const std::string package =
            copies ? connection_->fetch(partner, software, progress(msg("Copying from the partner"), 0))
                   : goal_.package->bytes();
        connection_->load(unit, package, progress(msg("Loading unit %1", name), copies ? 0.4 : 0.2));
    }
    tell(msg("Starting version %1 on unit %2", software.version, name), 0.8);
    connection_->ask(unit, Command::Start, {.software = software, .onTrial = onTrial});
    const bool ready = waitFor(kStartTime, [&] {
        requireStillRunning(unit, software);
        return station_.units[unit].boot->phase == boot::Phase::Ready && station_.units[unit].runtime;
    });
    if (!ready) throw MessageError(msg("unit %1 does not answer", name));
}

void Procedure::requireStillRunning(std::size_t unit, const Software& software) const {
    const UnitView& view = station_.units[unit];
    if (!view.boot) throw MessageError(msg("the boot program of unit %1 does not answer: %2", view.name, view.problem));
    if (view.runs(software)) return;
    if (!view.boot->fallback.empty()) throw Unfit(msg("on unit %1, %2", view.name, view.boot->fallback));
    throw MessageError(msg("unit %1 no longer runs version %2", view.name, software.version));
}

void Procedure::awaitSynchronization(std::size_t unit, const Software& software) {
    tell(msg("Copying the application's data to unit %1", station_.units[unit].name), 0.2);
    const bool done = waitFor(kSynchronizeTime, [&] {
        requireStillRunning(unit, software);
        return station_.synchronized();
    });
    if (!done) throw MessageError(msg("unit %1 did not become synchronized", station_.units[unit].name));
}

Message Procedure::compare(std::size_t unit) {
    Nanos slowest = 1;
    for (const protocol::CoreStatus& core : station_.active()->runtime->cores) {
        if (core.period <= protocol::kSlowestShadowedCore) slowest = std::max(slowest, core.period);
    }
    const auto scans =
        static_cast<std::uint32_t>(std::clamp(kShadowTime / slowest, kFewestShadowScans, kMostShadowScans));
    protocol::ShadowRun shadow;
    try {
        shadow = connection_->runInShadow(unit, scans, [&, began = connection_->now()] {
            const double share = static_cast<double>(connection_->now() - began) / static_cast<double>(slowest * scans);
            tell(msg("Comparing scans in shadow"), 0.3 + 0.65 * std::min(share, 1.0));
            waitFor(0s, [] { return true; });
        });
    } catch (const client::Error&) {
        waitFor(1s, [&] { return requireStillRunning(unit, journal_->to), false; });  // it may have crashed over it
        throw;
    }
    if (!shadow.passed()) throw Unfit(explain(journal_->to.version, shadow, connection_->fetchImage(unit)));
    connection_->ask(unit, Command::Trust);
    const Message compared = msg("%1 scans gave the same results.", shadow.scans);
    if (shadow.uncompared.empty())
        return shadow.scans == 0 ? msg("No core is running, so there were no scans to compare.") : compared;
    std::string tasks;
    for (const std::string& task : shadow.uncompared) tasks += (tasks.empty() ? "" : ", ") + task;
    return joined({compared, msg("These tasks did not run meanwhile, and were not compared: %1.", tasks)}, " ");
}

void Procedure::replaceOnStandby(const Software& software) {
    const std::size_t unit = standbyIndex();
    if (!station_.units[unit].runs(software)) {
        stop(unit);
        start(unit, software, false);
    }
    awaitSynchronization(unit, software);
}

std::int64_t Procedure::handOver(bool mayGoBack) {
    const std::size_t unit = standbyIndex();
    const std::string name = station_.units[unit].name;
    // Version 0.1 hands over to any standby, and this is the latest look before it.
    if (const Check devices = checkDevices(station_); devices.result == Check::Result::Failed)
        throw MessageError(msg("the check '%1' has failed: %2. %3", devices.title, devices.found, devices.advice));
    const Delivery delivery(*station_.active()->runtime, station_.units[unit].runtime.value_or(protocol::UnitStatus{}));
    tell(msg("Handing over to unit %1", name), 0.3);
    const std::int64_t hold = connection_->switchOver(1 - unit, {}).hold;
    if (!waitFor(kSettleTime, [&] { return station_.active() == &station_.units[unit]; }))
        throw MessageError(msg("unit %1 did not stay in control", name));
    // With version 0.1 the former active unit is synchronized anew. If that fails, the handover has still been made.
    waitFor(kSettleTime, [this] { return station_.synchronized(); });
    if (mayGoBack) watchDelivery(unit, delivery);
    return hold;
}

/// The next step would stop the old side, so the new one must have proved itself by then.
void Procedure::watchDelivery(std::size_t unit, const Delivery& delivery) {
    constexpr Nanos kSureAfter = 1000 * kMillisecond;
    const auto isActive = [this](std::size_t which) { return station_.active() == &station_.units[which]; };
    std::string failures;
    Nanos soundAt = connection_->now();
    waitFor(kSettleTime, [&] {
        const auto &giver = station_.units[1 - unit].runtime, &taker = station_.units[unit].runtime;
        if (!isActive(unit) || !giver) return isActive(1 - unit);
        failures = delivery.failures(*giver, *taker);
        if (failures.empty()) soundAt = connection_->now();
        return delivery.isConfirmed(*taker) || connection_->now() - soundAt >= kSureAfter;
    });
    if (failures.empty()) return;
    try {
        if (isActive(unit)) connection_->switchOver(unit, {true});
    } catch (const std::runtime_error&) {
        // The unit may just have handed back by itself.
    }
    waitFor(kSettleTime, [&] { return isActive(1 - unit); });
    throw Unfit(msg("on unit %1, the outputs of version %2 did not get to %3", station_.units[unit].name,
                    journal_->to.version, failures));
}

bool Procedure::waitFor(std::chrono::nanoseconds limit, const std::function<bool()>& condition) {
    for (const auto deadline = connection_->now() + limit.count();; connection_->pause(kLookEvery)) {
        if (interrupted_) throw MessageError(msg("the workstation was closed"));
        look();
        if (condition()) return true;
        if (connection_->now() >= deadline) return false;
    }
}

void Procedure::tell(const Message& activity, double fraction) const {
    if (listener_.progress) listener_.progress(activity, fraction);
}

}  // namespace bumpless::upgrade
