#include "upgrade/procedure/procedure.h"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <future>
#include <thread>

#include "runtime/linux/unit/secrets.h"
#include "upgrade/procedure/difference.h"
#include "upgrade/procedure/report.h"
#include "upgrade/procedure/steps.h"

namespace bumpless::upgrade {
namespace {

using namespace std::chrono_literals;
using boot::Command;

constexpr auto kLookEvery = 25ms;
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
struct Procedure::Unfit : std::runtime_error {
    using runtime_error::runtime_error;
};

Procedure::Procedure(client::Target target, Listener listener)
    : who_(whoAmI(target)), connection_(std::move(target), who_), listener_(std::move(listener)) {}

const StationView& Procedure::look() {
    station_ = connection_.look();
    if (journal_ && station_.journal && station_.journal->id == journal_->id) journal_ = station_.journal;
    if (station_.active() != nullptr) controlSeenAt_ = Clock::now();
    for (std::size_t unit = 0; unit < station_.units.size() && Clock::now() - controlSeenAt_ > kSettleTime; ++unit) {
        // The active unit is gone, so one that we keep out of service must have its last good software back.
        const auto& boot = station_.units[unit].boot;
        if (boot && boot->claimedByYou && (boot->phase == boot::Phase::Held || boot->onTrial))
            connection_.ask(unit, Command::Release);
    }
    if (listener_.seen) listener_.seen(station_);
    return station_;
}

std::vector<Check> Procedure::check() {
    std::vector<Check> checks;
    waitFor(kSettleTime, [&] {
        checks = runChecks(station_, goal_, nextStep(station_));
        const auto settling = [](const UnitView& unit) { return unit.boot && (!unit.runtime || unit.runtime->pair); };
        return firstFailure(checks) == nullptr || station_.synchronized() || station_.units.size() != 2 ||
               !std::ranges::all_of(station_.units, settling) ||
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
    connection_.claim();
    for (const UnitView& unit : look().units) {
        if (!unit.boot || unit.boot->claimedByYou) continue;
        connection_.release();
        throw std::runtime_error(unit.boot->claimedBy + " is at work on an upgrade of this station");
    }
    if (!journal_ && station_.openJournal() != nullptr) journal_ = station_.journal;
}

bool Procedure::perform(Step step) try {
    claim();
    std::vector<Check> checks = check();
    if (const auto cause = letDown(station_); cause && journal_ && journal_->reached >= Step::Load) throw Unfit(*cause);
    if (next() != step) return false;
    if (const Check* failure = firstFailure(checks)) {
        if (!journal_) connection_.release();
        throw std::runtime_error("the check '" + failure->title + "' has failed: " + failure->found + ". " +
                                 failure->advice);
    }
    if (step == Step::Confirm) begin(std::move(checks));
    record(std::to_string(static_cast<int>(step)) + ". " + titleOf(step, goal_.kind), [&] {
        std::string result = run(step);
        journal_->reached = step;
        return result;
    });
    if (step == Step::Finish) close(Outcome::Done);
    return true;
} catch (const Unfit& unfit) {
    // Once the new software is in control, going back is the user's decision.
    if (station_.active() == nullptr || !station_.active()->runs(journal_->from)) throw;
    journal_->failure = unfit.what();
    goBack();
    throw std::runtime_error(journal_->failure + ". Both units are back on version " + journal_->from.version + ".");
}

void Procedure::begin(std::vector<Check> checks) {
    Journal& journal = journal_.emplace();
    journal.id = unit::randomSecret();
    journal.kind = goal_.kind;
    journal.from = station_.active()->boot->current;
    journal.to = *goal_.to;
    journal.checks = std::move(checks);
}

std::string Procedure::run(Step step) {
    const Software to = journal_->to;
    // Going back must work even when the two versions disagree, since that may be why the user wants to.
    const bool onTrial = goal_.kind == Kind::Upgrade;
    const std::size_t unit = standbyIndex();
    const std::string name = "Unit " + station_.units[unit].name;
    switch (step) {
    case Step::Confirm: return station_.condition();
    case Step::StopStandby:
        return name + " is stopped." +
               (stop(unit)
                    ? ""
                    : " The latest scan is not kept for it, so a failure of the active unit would mean a warm start.");
    case Step::Load: start(unit, to, onTrial); return name + " runs version " + to.version + ".";
    case Step::Equalize:
        awaitSynchronization(unit, to);
        return name + " is synchronized." + (onTrial ? compare(unit) : "");
    case Step::HandOver: {
        const std::int64_t hold = handOver();
        journal_->holdNs = hold;
        return name + " is in control. The hold was " + holdText(hold) + ".";
    }
    case Step::Finish:
        replaceOnStandby(to);
        return name + " is a synchronized standby with version " + to.version + ".";
    }
    return {};
}

void Procedure::record(const std::string& title, const std::function<std::string()>& action) {
    Entry entry{wallClockMs(), 0, who_, title, {}};
    const auto finish = [&, began = Clock::now()](std::string result) {
        entry.durationMs = (Clock::now() - began) / 1ms;
        entry.result = std::move(result);
        journal_->entries.push_back(entry);
        save();
    };
    std::string result;
    try {
        result = action();
    } catch (const std::runtime_error& error) {
        try {
            finish(std::string("Failed: ") + error.what());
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
    std::string problem;
    bool kept = false;
    for (std::size_t unit = 0; unit < station_.units.size(); ++unit) try {
            if (!station_.units[unit].boot) continue;
            connection_.ask(unit, Command::SaveJournal, {.journal = stored});
            kept = true;
        } catch (const client::Error& error) {
            problem = error.what();
        }
    if (!kept)
        throw std::runtime_error("neither unit could keep the journal" + (problem.empty() ? "" : ": " + problem));
    look();
}

void Procedure::close(Outcome outcome) {
    const bool keepPrevious = outcome == Outcome::Done && journal_->kind == Kind::Upgrade;
    for (std::size_t unit = 0; unit < station_.units.size(); ++unit)
        connection_.ask(unit, Command::Accept, {.keepPrevious = keepPrevious});
    journal_->outcome = outcome;
    save();
    connection_.release();
}

void Procedure::cancel() {
    claim();
    if (journal_ && journal_->open()) return goBack();
    connection_.release();
}

void Procedure::goBack() {
    journal_->goingBack = true;
    save();
    const Software from = journal_->from;
    record("Go back to version " + from.version, [&] {
        std::string hold;
        replaceOnStandby(from);
        if (!station_.active()->runs(from)) {
            hold = " The hold was " + holdText(handOver()) + ".";
            replaceOnStandby(from);
        }
        return station_.condition() + hold;
    });
    close(journal_->failure.empty() ? Outcome::Cancelled : Outcome::Failed);
}

std::size_t Procedure::standbyIndex() {
    if (!waitFor(2 * kSettleTime, [this] { return station_.standby() != nullptr; }))
        throw std::runtime_error("no unit is in control");
    for (const UnitView& unit : station_.units) {
        if (!unit.boot)
            throw std::runtime_error("the boot program of unit " + unit.name + " does not answer: " + unit.problem);
    }
    return station_.standby() - station_.units.data();
}

bool Procedure::stop(std::size_t unit) {
    tell("Stopping unit " + station_.units[unit].name, 0);
    // Alone, the active unit keeps each scan where the next runtime of either unit finds it. It begins when claimed.
    const bool kept = waitFor(kSettleTime, [this] {
        const UnitView* active = station_.active();
        return active == nullptr || active->runtime->checkpointed || active->runtime->applicationId == 0;
    });
    if (standbyIndex() != unit) throw std::runtime_error("unit " + station_.units[unit].name + " has just taken over");
    connection_.ask(unit, Command::Stop);
    return kept;
}

void Procedure::start(std::size_t unit, const Software& software, bool onTrial) {
    const std::string name = "unit " + station_.units[unit].name;
    const std::size_t partner = 1 - unit;
    const auto has = [&](std::size_t which) {
        return station_.units[which].boot && std::ranges::count(station_.units[which].boot->stored, software) > 0;
    };
    if (!has(unit)) {
        const auto progress = [&](const std::string& activity, double from) {
            return [=, this](double fraction) { tell(activity, from + fraction * 0.4); };
        };
        const bool copies = has(partner) || !goal_.package || goal_.package->software() != software;
        const std::string package = copies
                                        ? connection_.fetch(partner, software, progress("Copying from the partner", 0))
                                        : goal_.package->bytes();
        connection_.load(unit, package, progress("Loading " + name, copies ? 0.4 : 0.2));
    }
    tell("Starting version " + software.version + " on " + name, 0.8);
    connection_.ask(unit, Command::Start, {.software = software, .onTrial = onTrial});
    const bool ready = waitFor(kStartTime, [&] {
        requireStillRunning(unit, software);
        return station_.units[unit].boot->phase == boot::Phase::Ready && station_.units[unit].runtime;
    });
    if (!ready) throw std::runtime_error(name + " does not answer");
}

void Procedure::requireStillRunning(std::size_t unit, const Software& software) const {
    const UnitView& view = station_.units[unit];
    if (!view.boot)
        throw std::runtime_error("the boot program of unit " + view.name + " does not answer: " + view.problem);
    if (view.runs(software)) return;
    if (!view.boot->fallback.empty()) throw Unfit("on unit " + view.name + ", " + view.boot->fallback.english());
    throw std::runtime_error("unit " + view.name + " no longer runs version " + software.version);
}

void Procedure::awaitSynchronization(std::size_t unit, const Software& software) {
    tell("Copying the application's data to unit " + station_.units[unit].name, 0.2);
    const bool done = waitFor(kSynchronizeTime, [&] {
        requireStillRunning(unit, software);
        return station_.synchronized();
    });
    if (!done) throw std::runtime_error("unit " + station_.units[unit].name + " did not become synchronized");
}

std::string Procedure::compare(std::size_t unit) {
    Nanos slowest = 1;
    for (const protocol::CoreStatus& core : station_.active()->runtime->cores) slowest = std::max(slowest, core.period);
    const auto scans =
        static_cast<std::uint32_t>(std::clamp(kShadowTime / slowest, kFewestShadowScans, kMostShadowScans));
    const auto client = connection_.connect(unit);
    auto answer = std::async(std::launch::async, [&] {
        const auto bytes = client->request(protocol::FrameType::Shadow, protocol::encode(protocol::ShadowRun{scans}));
        const auto run = protocol::decode<protocol::ShadowRun>(bytes);
        if (!run) throw std::runtime_error("the standby's answer is malformed");
        return *run;
    });
    const auto began = Clock::now();
    try {
        while (answer.wait_for(4 * kLookEvery) != std::future_status::ready) {
            const double share =
                static_cast<double>((Clock::now() - began) / 1ns) / static_cast<double>(slowest * scans);
            tell("Comparing scans in shadow", 0.3 + 0.65 * std::min(share, 1.0));
            waitFor(0s, [] { return true; });
        }
    } catch (...) {
        client->cancel();
        throw;
    }
    protocol::ShadowRun shadow;
    try {
        shadow = answer.get();
    } catch (const client::Error&) {
        waitFor(1s, [&] { return requireStillRunning(unit, journal_->to), false; });  // it may have crashed over it
        throw;
    }
    if (!shadow.passed()) throw Unfit("version " + journal_->to.version + " " + explain(shadow, client->fetchImage()));
    connection_.ask(unit, Command::Trust);
    return shadow.scans == 0 ? " No core is running, so there were no scans to compare."
                             : " " + std::to_string(shadow.scans) + " scans gave the same results.";
}

void Procedure::replaceOnStandby(const Software& software) {
    const std::size_t unit = standbyIndex();
    if (!station_.units[unit].runs(software)) {
        stop(unit);
        start(unit, software, false);
    }
    awaitSynchronization(unit, software);
}

std::int64_t Procedure::handOver() {
    const std::size_t unit = standbyIndex();
    tell("Handing over to unit " + station_.units[unit].name, 0.3);
    const std::int64_t hold = connection_.connect(1 - unit)->switchOver().hold;
    if (!waitFor(kSettleTime, [&] { return station_.active() == &station_.units[unit]; })) {
        throw std::runtime_error("unit " + station_.units[unit].name + " did not stay in control");
    }
    // The former active unit has to be synchronized anew. If it fails to, the handover has still been made.
    waitFor(kSettleTime, [this] { return station_.synchronized(); });
    return hold;
}

bool Procedure::waitFor(Clock::duration limit, const std::function<bool()>& condition) {
    for (const auto deadline = Clock::now() + limit;; std::this_thread::sleep_for(kLookEvery)) {
        if (interrupted_) throw std::runtime_error("the workstation was closed");
        look();
        if (condition()) return true;
        if (Clock::now() >= deadline) return false;
    }
}

void Procedure::tell(const std::string& activity, double fraction) const {
    if (listener_.progress) listener_.progress(activity, fraction);
}

}  // namespace bumpless::upgrade
