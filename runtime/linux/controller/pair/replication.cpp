#include "runtime/linux/controller/pair/replication.h"

#include <algorithm>
#include <utility>

#include "runtime/core/protocol/fields.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {

using protocol::Bytes;
using redundancy::Role;

namespace {

/// For the standby to load an application and store it, and then this much more for each part of it.
constexpr Nanos kPreparingTime = 4000 * kMillisecond, kTimePerPart = 10 * kMillisecond;

bool isLarge(const redundancy::Changes& changes) {
    constexpr std::size_t kManyRuns = 8;
    return std::ranges::any_of(changes.cores, [](const auto& core) { return core.deltas.size() >= kManyRuns; });
}

}  // namespace

Replication::Replication(const unit::PairSettings& settings, os::Descriptor listener, ChangeQueue& queue, Slot& slot,
                         KeptAside& keptAside, Events& events)
    : key_(settings.key),
      own_(settings.listen),
      partner_(settings.partner),
      listener_(std::move(listener)),
      queue_(queue),
      slot_(slot),
      keptAside_(keptAside),
      events_(events) {}

std::vector<pollfd> Replication::wanted() {
    const std::lock_guard lock(mutex_);
    std::vector<pollfd> wanted{{listener_.get(), POLLIN, 0}};
    if (stream_) wanted.push_back(stream_->wanted());
    if (stream_ && replicator_.hasMore()) wanted.back().events |= POLLOUT;
    for (const auto& stranger : strangers_) wanted.push_back(stranger->wanted());
    return wanted;
}

void Replication::serve(const Heartbeats::View& view) {
    // Moving a whole state to a standby that joins can take many cycles, and no output waits for it.
    std::optional<os::Deference> deference;
    if (view.role == Role::Active ? queue_.isOpen() && !queue_.standbyCurrent()
                                  : view.partnerIs(Role::Active) && !view.synchronized)
        deference.emplace();
    const std::lock_guard lock(mutex_);
    accept(role_ == Role::Standby);
    pump();
    replicator_.serve({view.partnerHeard ? std::optional(view.partnerRole) : std::nullopt, view.partnerIncarnation},
                      os::monotonicNow());
}

void Replication::assume(Role role, redundancy::Cause cause) {
    const std::lock_guard lock(mutex_);
    if (role_ != Role::Active) pump();
    Nanos epoch = 0;
    slot_.with([&](Application& application) { epoch = application.cores().epoch(); });
    replicator_.assume(role_ = role, cause, epoch);
}

void Replication::pump() {
    if (!stream_) return;
    const bool mute = !stream_->trusted() && os::monotonicNow() - stream_->openedAt() > kGreetingTime;
    if (!mute && stream_->pump([this](Kind kind, Payload payload) { return handle(kind, payload); })) return;
    stream_.reset();
    replicator_.lost();
}

/// A newcomer displaces the connection that we have only once it has proved itself.
void Replication::accept(bool standby) {
    os::Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (socket.get() >= 0) strangers_.push_back(std::make_unique<PartnerStream>(std::move(socket), key_));
    if (strangers_.size() > kMostStrangers) strangers_.pop_front();
    strangers_.remove_if([&](std::unique_ptr<PartnerStream>& stranger) {
        if (!standby) return true;
        const bool sound = stranger->pump([&](Kind kind, Payload payload) {
            if (kind == Kind::Hello) replicator_.accepted();
            return handle(kind, payload);
        });
        if (!stranger->trusted()) return !sound || os::monotonicNow() - stranger->openedAt() > kGreetingTime;
        stream_ = sound ? std::move(stranger) : nullptr;
        if (!sound) replicator_.lost();
        return true;
    });
}

bool Replication::handle(Kind kind, Payload payload) {
    bytesMoved_ += payload.size();
    if (role_ != Role::Active && (kind == Kind::Hello || kind == Kind::Resume)) greetedAt_ = os::monotonicNow();
    return replicator_.receive(kind, payload);
}

void Replication::connect() { stream_ = std::make_unique<PartnerStream>(partner_.connect(own_), key_); }

void Replication::send(Kind kind, Payload payload) {
    bytesMoved_ += payload.size();
    stream_->send(kind, payload);
}

void Replication::hasNews() {
    answered_.ring();
    chore();
}

bool Replication::apply(const redundancy::Changes& changes, std::optional<Nanos> clock) try {
    // The scan is confirmed already. Where both units share a machine, its outputs should not wait for this.
    std::optional<os::Deference> deference;
    if (!changes.generation && isLarge(changes)) deference.emplace();
    const auto pinned = slot_.pin();
    const std::shared_ptr<Loaded> old = slot_.current(), loaded = changes.generation ? ready_ : old;
    if (loaded) {
        Application& application = loaded->application;
        const Mirror::Origin origin{old ? &old->application.mirror() : nullptr,
                                    loaded->plan ? &*loaded->plan : nullptr};
        application.mirror().apply(changes, origin, clock, [&](const auto& change, const auto& core) {
            shadow_.observe(application, change, core);
        });
        loaded->live = true;
    }
    if (changes.generation) {
        if (old) old->application.cores().standBy(Duty::Idle);
        slot_.replace(std::exchange(ready_, {}));
        chore();
    }
    if (changes.generation || changes.lineage) slot_.standing()->adopt(changes.lineage);
    return true;
} catch (const Refusal& refusal) {
    events_.add(msg("Cannot follow the active unit: %1", messageOf(refusal)), true);
    return false;
}

bool Replication::needsEqualizing() {
    const std::lock_guard lock(mutex_);
    return replicator_.needsEqualizing();
}

std::optional<redundancy::Generation> Replication::prepare(const Delivery& delivery, bool cold) {
    const auto running = slot_.current();
    redundancy::Lineage lineage = slot_.standing()->noteEqualizing(running ? running->application.identity() : 0);
    std::unique_lock lock(mutex_);
    if (!replicator_.hasStandby()) return std::nullopt;
    const std::uint64_t connection = replicator_.connection(), generation = replicator_.newGeneration();
    lock.unlock();
    Bytes whole = protocol::FieldWriter::write(
        redundancy::Preparation{generation, delivery.file, delivery.previous,
                                delivery.plan ? std::optional(protocol::encode(*delivery.plan)) : std::nullopt, cold,
                                std::move(lineage), boot::portIn(boot::keeperFile(slot_.folder()))});
    const Nanos deadline =
        os::monotonicNow() + kPreparingTime + kTimePerPart * static_cast<Nanos>(whole.size() / redundancy::kPartSize);

    lock.lock();
    if (connection != replicator_.connection()) return std::nullopt;
    replicator_.prepare(std::move(whole));
    lock.unlock();
    queue_.news().ring();
    answered_.waitUntil(deadline, [&] {
        const std::lock_guard waiting(mutex_);
        return connection != replicator_.connection() || replicator_.answer();
    });

    lock.lock();
    if (connection != replicator_.connection()) return std::nullopt;
    const auto& answer = replicator_.answer();
    const Message problem = answer && answer->generation == generation ? answer->problem : msg("it did not answer");
    if (std::exchange(lastProblem_, problem) != problem && !problem.empty())
        events_.add(msg("The standby cannot take the application: %1", problem), true);
    if (answer) partnerKeeperPort_ = answer->keeperPort;
    return replicator_.concludePreparing(delivery.plan.has_value());
}

Message Replication::refusal() {
    const std::lock_guard lock(mutex_);
    return lastProblem_;
}

void Replication::loadArrived(const Heartbeats::View& view) {
    std::unique_lock lock(mutex_);
    const std::uint64_t connection = replicator_.connection();
    const auto arrival = replicator_.takeArrival();
    auto unused = arrival || readyFor_ != connection ? std::exchange(ready_, {}) : nullptr;
    lock.unlock();
    unused.reset();
    if (!arrival) return;

    redundancy::Preparation preparation;
    redundancy::Prepared answer;
    std::shared_ptr<Loaded> loaded;
    try {
        if (!protocol::FieldReader::read(arrival->preparation, preparation))
            throw Refusal(msg("the message is malformed"));
        if (!preparation.file.empty()) {
            loaded = slot_.load(
                {std::move(preparation.file), std::move(preparation.previous),
                 preparation.plan ? protocol::decode<protocol::ChangePlan>(*preparation.plan) : std::nullopt});
            loaded->cold = preparation.cold;
        }
        if (arrival->overwrites) protectOwnData(preparation, loaded.get(), view);
    } catch (const std::exception& error) {
        answer.problem = messageOf(error);
    }
    answer.generation = preparation.generation;
    answer.keeperPort = boot::portIn(boot::keeperFile(slot_.folder()));
    if (preparation.keeperPort != 0) partnerKeeperPort_ = preparation.keeperPort;

    lock.lock();
    if (connection == replicator_.connection()) {
        if (answer.problem.empty()) ready_ = loaded;
        readyFor_ = connection;
        replicator_.loaded(std::move(answer));
    }
    lock.unlock();
    queue_.news().ring();
}

/// Throws rather than let the active unit's data overwrite something newer.
void Replication::protectOwnData(const redundancy::Preparation& preparation, const Loaded* incoming,
                                 const Heartbeats::View& view) {
    const auto own = slot_.current();
    if (!own) return;
    if (!incoming) throw Refusal(msg("it has an application, and the active unit has none"));
    auto snapshot = slot_.snapshot().value();
    const protocol::ApplicationId identity = own->application.identity();
    // Version 0.1.0 cannot tell whether it has had this unit's last values, so the revisions are the best guess.
    const bool inDoubt = !preparation.lineage && !own->live && snapshot.retained.revision > view.partnerFirstRevision;
    if (!inDoubt &&
        !redundancy::mustKeepAside({identity, snapshot.retained.revision, slot_.standing()->lineage()},
                                   {incoming->application.identity(), view.partnerFirstRevision, preparation.lineage}))
        return;
    // With the same application and no retained variable there is nothing to lose.
    if (identity == incoming->application.identity() && snapshot.retained.values.empty()) return;
    if (keptAside_.keep(std::move(snapshot), identity)) {
        events_.add(
            msg("This unit had newer data than unit %1, which is in control. It is kept aside", view.partnerName),
            true);
    }
}

void Replication::setNote(Bytes note) {
    const std::lock_guard lock(mutex_);
    replicator_.setNote(std::move(note));
    queue_.news().ring();
}

std::optional<Bytes> Replication::takeNote() {
    const std::lock_guard lock(mutex_);
    return replicator_.takeNote();
}

}  // namespace bumpless::controller
