#include "runtime/linux/controller/pair/replication.h"

#include <algorithm>
#include <utility>

#include "runtime/core/message_error.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {

using protocol::Bytes;
using protocol::FieldReader;
using protocol::FieldWriter;
using redundancy::Role;

namespace {

// The tags are the wire format, which two versions of the system software share.

/// Travels in Parts, so that no scan's changes wait behind a large image.
struct Preparation {
    std::uint64_t generation = 0;
    Bytes file, previous;
    std::optional<Bytes> plan;
    bool cold = false;
};

void describe(auto& visit, Preparation& preparation) {
    visit(1, preparation.generation);
    visit(2, preparation.file);
    visit(3, preparation.previous);
    visit(4, preparation.plan);
    visit(5, preparation.cold);
}

constexpr std::size_t kPartSize = 32 << 10;
/// For the standby to load an application and store it, and then this much more for each part of it.
constexpr Nanos kPreparingTime = 4000 * kMillisecond, kTimePerPart = 5 * kMillisecond;

}  // namespace

Replication::Replication(const unit::PairSettings& settings, os::Descriptor listener, ChangeQueue& queue, Slot& slot,
                         Events& events)
    : key_(settings.key),
      own_(settings.listen),
      partner_(settings.partner),
      listener_(std::move(listener)),
      queue_(queue),
      slot_(slot),
      events_(events) {}

std::vector<pollfd> Replication::wanted() const {
    std::vector<pollfd> wanted{{listener_.get(), POLLIN, 0}};
    if (stream_) wanted.push_back(stream_->wanted());
    for (const auto& stranger : strangers_) wanted.push_back(stranger->wanted());
    return wanted;
}

void Replication::serve(const Heartbeats::View& view) {
    active_ = view.role == Role::Active;
    const Nanos now = os::monotonicNow();
    accept(view.role == Role::Standby);
    if (active_) {
        const bool samePartner = std::exchange(partnerIncarnation_, view.partnerIncarnation) == view.partnerIncarnation;
        if (!samePartner || !view.partnerIs(Role::Standby) || (sending_ && queue_.hasFailed()) ||
            (stream_ && !stream_->trusted() && now - stream_->openedAt() > kGreetingTime)) {
            hangUp();
        }
        if (!stream_ && view.partnerIs(Role::Standby) && now >= connectAt_) {
            stream_ = std::make_unique<PartnerStream>(partner_.connect(own_), key_);
            connectAt_ = now + kReconnectDelay;
        }
    }
    if (stream_ && !stream_->pump([this](Kind kind, Payload payload) { return handle(kind, payload); })) hangUp();
    if (stream_) sendQueued();
}

/// A newcomer displaces the connection that we have only once it has proved itself.
void Replication::accept(bool standby) {
    os::Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (socket.get() >= 0) strangers_.push_back(std::make_unique<PartnerStream>(std::move(socket), key_));
    if (strangers_.size() > kMostStrangers) strangers_.pop_front();
    strangers_.remove_if([&](std::unique_ptr<PartnerStream>& stranger) {
        const auto greet = [&](Kind kind, Payload payload) {
            if (kind != Kind::Hello) return handle(kind, payload);
            hangUp();
            greetedAt_ = os::monotonicNow();
            return true;
        };
        if (!standby || !stranger->pump(greet)) return true;
        if (!stranger->trusted()) return os::monotonicNow() - stranger->openedAt() > kGreetingTime;
        stream_ = std::move(stranger);
        return true;
    });
}

void Replication::disconnect() {
    if (stream_ && !active_) stream_->pump([this](Kind kind, Payload payload) { return handle(kind, payload); });
    hangUp();
    connectAt_ = 0;
}

void Replication::hangUp() {
    if (!stream_) return;
    stream_.reset();
    sending_ = hasGeneration_ = false;
    queue_.close();
    parts_ = {};
    {
        const std::lock_guard lock(mutex_);
        ++connection_;
        queued_.clear();
        arrived_.reset();
        readyIsStale_ = true;
        noteIsDue_ = !ownNote_.empty();
    }
    answered_.ring();
    chore();
}

void Replication::sendQueued() {
    if (sending_ && stream_->idle() && queue_.take(batch_)) stream_->send(Kind::Changes, FieldWriter::write(batch_));
    const std::lock_guard lock(mutex_);
    if (stream_->idle() && std::exchange(noteIsDue_, false)) stream_->send(Kind::Note, ownNote_);
    if (queued_.empty() || !stream_->idle()) return;
    stream_->send(queued_.front().kind, queued_.front().payload);
    queued_.pop_front();
    if (!queued_.empty()) queue_.news().ring();
}

void Replication::setNote(Bytes note) {
    const std::lock_guard lock(mutex_);
    ownNote_ = std::move(note);
    noteIsDue_ = true;
    queue_.news().ring();
}

std::optional<Bytes> Replication::takeNote() {
    const std::lock_guard lock(mutex_);
    return std::exchange(partnersNote_, {});
}

bool Replication::handle(Kind kind, Payload payload) {
    if (kind == Kind::Note) {
        const std::lock_guard lock(mutex_);
        partnersNote_.emplace(payload.begin(), payload.end());
    } else if (!active_) {
        if (kind == Kind::Changes) return applyChanges(payload);
        if (kind == Kind::Part) parts_.insert(parts_.end(), payload.begin(), payload.end());
        if (kind != Kind::Prepare) return true;
        const std::lock_guard lock(mutex_);
        arrived_ = std::exchange(parts_, {});
        chore();
    } else if (kind == Kind::Hello) {
        queue_.reset();
        sending_ = true;
        chore();
    } else if (kind == Kind::Confirm) {
        Confirmation confirmation;
        if (!FieldReader::read(payload, confirmation)) return false;
        queue_.confirm(confirmation.position, confirmation.shadowed);
    } else if (kind == Kind::Prepared) {
        const std::lock_guard lock(mutex_);
        if (!FieldReader::read(payload, answer_.emplace(Prepared{}))) return false;
        answered_.ring();
    }
    return true;
}

bool Replication::applyChanges(Payload payload) try {
    if (!FieldReader::read(payload, batch_)) return false;
    const auto pinned = slot_.pin();
    for (Payload rest = batch_.changes; !rest.empty();) {
        const auto changes = redundancy::takeChanges(rest);
        if (!changes) return false;
        std::unique_lock lock(mutex_, std::defer_lock);
        if (changes->generation) lock.lock();
        if (changes->generation ? !ready_ || readyIsStale_ || generation_ != changes->generation : !hasGeneration_) {
            return false;
        }
        const std::shared_ptr<Loaded> loaded = changes->generation ? *ready_ : slot_.current();
        if (loaded) {
            Application& application = loaded->application;
            // The clock is that of the batch's last generation, and an online change keeps it.
            application.mirror().apply(
                *changes, rest.empty() || changes->generation ? std::optional(batch_.clock) : std::nullopt,
                [&](const auto& change, const auto& core) { shadow_.observe(application, change, core); });
            loaded->live = true;
        }
        if (!changes->generation) continue;
        slot_.with([](Application& old) { old.cores().standBy(Duty::Idle); });
        slot_.replace(loaded);
        ready_.reset();
        hasGeneration_ = true;
        chore();
    }
    stream_->send(Kind::Confirm, FieldWriter::write(Confirmation{batch_.position, shadow_.wanted()}));
    return true;
} catch (const Refusal& refusal) {
    events_.add(msg("Cannot follow the active unit: %1", messageOf(refusal)), true);
    return false;
}

std::optional<std::uint64_t> Replication::prepare(const Delivery& delivery, bool cold) {
    const std::uint64_t connection = connection_;
    if (!sending_) return std::nullopt;
    std::unique_lock lock(mutex_);
    const std::uint64_t generation = ++generation_;
    lock.unlock();
    const Bytes whole = FieldWriter::write(
        Preparation{generation, delivery.file, delivery.previous,
                    delivery.plan ? std::optional(protocol::encode(*delivery.plan)) : std::nullopt, cold});
    std::deque<Outgoing> messages;
    for (std::size_t at = 0; at < whole.size(); at += kPartSize) {
        messages.push_back({Kind::Part, {whole.begin() + at, whole.begin() + std::min(at + kPartSize, whole.size())}});
    }
    messages.push_back({Kind::Prepare, {}});
    const Nanos deadline = os::monotonicNow() + kPreparingTime + kTimePerPart * static_cast<Nanos>(messages.size());

    lock.lock();
    if (connection != connection_) return std::nullopt;
    queued_ = std::move(messages);
    answer_.reset();
    lock.unlock();
    queue_.news().ring();
    answered_.waitUntil(deadline, [&] {
        const std::lock_guard waiting(mutex_);
        return connection != connection_ || answer_;
    });

    lock.lock();
    if (connection != connection_) return std::nullopt;
    const Message problem = answer_ && answer_->generation == generation ? answer_->problem : msg("it did not answer");
    if (std::exchange(lastProblem_, problem) != problem && !problem.empty()) {
        events_.add(msg("The standby cannot take the application: %1", problem), true);
    }
    if (answer_) partnerKeeperPort_ = answer_->keeperPort;
    if (problem.empty()) return generation;
    queue_.close();
    return std::nullopt;
}

void Replication::loadArrived() {
    std::unique_lock lock(mutex_);
    const std::uint64_t connection = connection_;
    const auto arrived = std::exchange(arrived_, {});
    auto unused = arrived || readyIsStale_ ? std::exchange(ready_, {}) : std::nullopt;
    lock.unlock();
    unused.reset();
    if (!arrived) return;

    Preparation preparation;
    Prepared answer;
    std::shared_ptr<Loaded> loaded;
    try {
        if (!FieldReader::read(*arrived, preparation)) throw Refusal(msg("the message is malformed"));
        if (!preparation.file.empty()) {
            loaded = slot_.load(
                {std::move(preparation.file), std::move(preparation.previous),
                 preparation.plan ? protocol::decode<protocol::ChangePlan>(*preparation.plan) : std::nullopt});
            loaded->cold = preparation.cold;
        }
    } catch (const std::exception& error) {
        answer.problem = messageOf(error);
    }
    answer.generation = preparation.generation;
    answer.keeperPort = boot::portIn(boot::keeperFile(slot_.folder()));

    lock.lock();
    if (connection == connection_) {
        if (answer.problem.empty()) ready_ = loaded;
        readyIsStale_ = false;
        generation_ = answer.generation;
        queued_.push_back({Kind::Prepared, FieldWriter::write(answer)});
    }
    lock.unlock();
    queue_.news().ring();
}

}  // namespace bumpless::controller
