#include "monitor/client/router.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "runtime/core/message_error.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::client {

using protocol::UnitStatus;

namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

/// A frozen unit takes connections and never answers, so each unit of a pair first gets only this long.
constexpr UnitConnection::Timeout kFirstLook = 400ms;
constexpr UnitConnection::Timeout kLongestLookAtPartner = 3s;
/// A unit that is cut off from the plant goes on answering, so one that was in control is asked again this often.
constexpr auto kTrustFor = 500ms;
constexpr UnitConnection::Timeout kLongestChangeOfRole = 4s;

/// The process ids inside an emulator mean nothing on this host, where one process stands for the whole unit.
UnitStatus withLocalProcess(UnitStatus status, const Target& target, std::size_t index) {
    if (target.folder.empty() || index >= target.units.size()) return status;
    const int emulator = os::lockHolder(unit::Folder{target.folder + "/" + target.units[index]}.emulatorLock());
    if (emulator != 0) status.pid = status.bootPid = emulator;
    return status;
}

}  // namespace

Router::Router(Target target, UnitConnection::Timeout timeout)
    : target_(std::move(target)), timeout_(timeout), connections_(1) {}

void Router::cancel() {
    const std::lock_guard lock(mutex_);
    cancelled_ = true;
    for (UnitConnection& connection : connections_) connection.cancel();
}

void Router::refresh() {
    connections_.front().throwIfCancelled();
    causes_ = {};
    const bool connected =
        connections_.size() == target_.addresses.size() &&
        std::ranges::all_of(connections_, [](UnitConnection& connection) { return connection.isOpen(); });
    if ((!connected || target_.incomplete) && !target_.folder.empty()) {
        Target fresh = target_.refreshed();
        if (fresh.units != target_.units) {
            for (UnitConnection& connection : connections_) connection.close();
        }
        target_ = std::move(fresh);
    }
    if (target_.addresses.empty()) unreachable();
    chosen_ = std::min(chosen_, target_.addresses.size() - 1);
    const std::lock_guard lock(mutex_);
    while (connections_.size() < target_.addresses.size()) {
        connections_.emplace_back();
        if (cancelled_) connections_.back().cancel();
    }
}

void Router::unreachable() const {
    if (target_.folder.empty()) throw Error(Error::Kind::Unreachable, causes_);
    throw Error(Error::Kind::Unreachable, causes_.empty()
                                              ? msg("the station %1 is not running", target_.name)
                                              : msg("the station %1 is not running (%2)", target_.name, causes_));
}

std::optional<UnitStatus> Router::look(std::size_t unit, UnitConnection::Timeout timeout) {
    UnitConnection& connection = connections_[unit];
    const auto deadline = Clock::now() + timeout;
    while (true) {
        const bool wasOpen = connection.isOpen();
        try {
            if (!wasOpen) connection.logIn(target_, target_.addresses[unit], timeout);
            return withLocalProcess(expect<UnitStatus>(connection.exchange({protocol::FrameType::Status}, timeout)),
                                    target_, unit);
        } catch (const Error& error) {
            if (error.kind() != Error::Kind::Unreachable) throw;
            if (wasOpen && Clock::now() < deadline) continue;  // the unit may have restarted since
            causes_ = joined({causes_, messageOf(error)}, "; ");
            return std::nullopt;
        }
    }
}

UnitStatus Router::seek() {
    const std::size_t count = target_.addresses.size(), first = chosen_;
    for (UnitConnection::Timeout patience = std::min(kFirstLook, timeout_);;
         patience = std::min(patience * 5, timeout_)) {
        const auto begin = Clock::now();
        std::optional<UnitStatus> best;
        causes_ = {};
        for (std::size_t step = 0; step < count && !(best && best->inControl()); ++step) {
            auto status = look((first + step) % count, patience);
            if (!status || (best && !status->inControl() &&
                            (best->role == protocol::UnitRole::Active || status->role != protocol::UnitRole::Active)))
                continue;
            best = std::move(status);
            chosen_ = (first + step) % count;
        }
        if (best && best->inControl()) confirmedAt_ = Clock::now();
        const bool needsPartner =
            best && !best->inControl() && best->pair && best->pair->partnerRole == protocol::UnitRole::Active;
        const bool someoneWasSlow = Clock::now() - begin >= patience && patience < timeout_;
        if (best && !(someoneWasSlow && needsPartner && patience * 5 < kLongestLookAtPartner)) return *best;
        if (!someoneWasSlow) unreachable();
    }
}

bool Router::anotherInControl() {
    for (std::size_t unit = 0; unit < target_.addresses.size(); ++unit) {
        try {
            if (unit != chosen_ && look(unit, kFirstLook).value_or(UnitStatus{}).inControl()) return true;
        } catch (const Error&) {
            // The request under way must be ended in its own time.
        }
    }
    return false;
}

void Router::run(Repeat repeat, const std::function<void(const Ask&)>& talk) {
    const auto deadline = Clock::now() + std::min(kLongestChangeOfRole, timeout_);
    for (bool first = true;; first = false) {
        refresh();
        const bool isPair = target_.addresses.size() > 1;
        if (isPair && (!first || repeat != Repeat::Freely || !connections_[chosen_].isOpen() ||
                       Clock::now() - confirmedAt_ > kTrustFor)) {
            seek();
        }
        UnitConnection& connection = connections_[chosen_];
        const bool wasOpen = connection.isOpen();
        try {
            if (!wasOpen) connection.logIn(target_, target_.addresses[chosen_], timeout_);
        } catch (const Error& error) {
            if (error.kind() != Error::Kind::Unreachable) throw;
            causes_ = messageOf(error);
            unreachable();
        }
        Channel::GiveUp giveUp;
        if (isPair && repeat != Repeat::NeverAbandon) giveUp = [this] { return anotherInControl(); };
        try {
            return talk([&](const protocol::Frame& request) { return connection.exchange(request, timeout_, giveUp); });
        } catch (const Error& error) {
            const bool moved = error.kind() == Error::Kind::NotActive;
            const bool lost = error.kind() == Error::Kind::Unreachable && repeat == Repeat::Freely;
            // A single unit gets one more try if it may just have restarted since the last request.
            if (isPair ? !moved && !lost : !lost || !wasOpen) throw;
            if (Clock::now() < deadline) {
                if (!first) std::this_thread::sleep_for(10ms);
                continue;
            }
            if (lost) throw;
            if (const UnitStatus unit = seek(); unit.pair && unit.pair->waitMs) {
                throw Error(Error::Kind::Unreachable,
                            msg("no active unit of %1 answers: unit %2 is waiting for its partner. If that will not "
                                "come, 'bumpless activate' starts it",
                                target_.name, unit.name));
            }
            throw Error(Error::Kind::Unreachable, msg("no active unit of %1 answers", target_.name));
        }
    }
}

UnitStatus Router::status() {
    refresh();
    if (target_.addresses.size() > 1) return seek();
    UnitStatus status;
    run(Repeat::Freely, [&](const Ask& ask) { status = expect<UnitStatus>(ask({protocol::FrameType::Status})); });
    return withLocalProcess(std::move(status), target_, 0);
}

std::vector<UnitStatus> Router::units() {
    const UnitStatus found = status();
    std::vector<UnitStatus> units;
    for (std::size_t unit = 0; unit < target_.addresses.size(); ++unit) {
        const bool silent = found.pair && found.pair->partnerRole == protocol::UnitRole::Down;
        auto status = unit == chosen_ ? found : look(unit, silent ? 2 * kFirstLook : kLongestLookAtPartner);
        if (!status) {
            status.emplace().role = protocol::UnitRole::Down;
            status->name = found.pair && !found.pair->partnerName.empty() ? found.pair->partnerName
                           : unit < target_.units.size()                  ? target_.units[unit]
                                                                          : target_.addresses[unit].text();
        }
        units.push_back(std::move(*status));
    }
    return units;
}

}  // namespace bumpless::client
