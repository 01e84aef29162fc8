#include "runtime/core/redundancy/replicator.h"

#include <algorithm>

#include "runtime/core/invariant.h"
#include "runtime/core/protocol/fields.h"

namespace bumpless::redundancy {

using protocol::FieldReader;
using protocol::FieldWriter;

void Replicator::assume(Role role, Cause cause, Nanos epoch) {
    const Role before = std::exchange(role_, role);
    if (role == Role::Standby && before == role) return;
    connectAt_ = 0;
    const bool trades = cause == Cause::Handover && connected_ && mutual_ && before != role;
    if (trades && role == Role::Active && following_) {
        forgetPreparing();
        following_ = false;
        sending_ = true;
        backlog_.resume(epoch);
        replies_.emplace_back(StreamKind::Resume, FieldWriter::write(Confirmation{batch_.position}));
    } else if (trades && before == Role::Active && backlog_.standbyCurrent() &&
               backlog_.isSettled(backlog_.written())) {
        forgetPreparing();
        sending_ = false;
        yielded_ = true;
        backlog_.close();
    } else {
        hangUp();
    }
}

void Replicator::serve(const Partner& partner, Nanos now) {
    const bool samePartner = std::exchange(partnerIncarnation_, partner.incarnation) == partner.incarnation;
    if (role_ == Role::Active) {
        if (!samePartner || partner.role != Role::Standby || (sending_ && backlog_.hasFailed())) hangUp();
        if (!connected_ && partner.role == Role::Standby && now >= connectAt_) {
            connected_ = true;
            connectAt_ = now + kReconnectDelay;
            surroundings_.connect();
        }
    }
    invariant(role_ == Role::Active || !backlog_.isOpen(), "only the active unit sends its state");
    invariant(role_ != Role::Active || !following_, "the active unit follows nobody");
    if (connected_) sendDue(now);
}

void Replicator::sendReplies() {
    for (; !replies_.empty(); replies_.pop_front()) surroundings_.send(replies_.front().first, replies_.front().second);
}

void Replicator::sendDue(Nanos now) {
    sendReplies();
    if (sending_ && surroundings_.isIdle() && backlog_.take(batch_, now))
        surroundings_.send(StreamKind::Changes, FieldWriter::write(batch_));
    if (surroundings_.isIdle() && std::exchange(noteIsDue_, false)) surroundings_.send(StreamKind::Note, ownNote_);
    if (!sentOfPreparation_ || !surroundings_.isIdle()) return;
    const Payload rest = Payload(preparation_).subspan(*sentOfPreparation_);
    if (rest.empty()) {
        surroundings_.send(StreamKind::Prepare, {});
        sentOfPreparation_.reset();
        preparation_ = {};
        return;
    }
    const Payload part = rest.first(std::min(rest.size(), kPartSize));
    surroundings_.send(StreamKind::Part, part);
    *sentOfPreparation_ += part.size();
}

void Replicator::accepted() {
    lost();
    connected_ = true;
}

void Replicator::hangUp() {
    if (connected_) surroundings_.hangUp();
    lost();
}

void Replicator::lost() {
    if (!std::exchange(connected_, false)) return;
    sending_ = following_ = mutual_ = yielded_ = false;
    backlog_.close();
    replies_.clear();
    noteIsDue_ = !ownNote_.empty();
    forgetPreparing();
}

void Replicator::forgetPreparing() {
    ++connection_;
    ready_ = false;
    preparation_ = {};
    sentOfPreparation_.reset();
    arrival_.reset();
    surroundings_.hasNews();
}

bool Replicator::receive(StreamKind kind, Payload payload) {
    if (kind != StreamKind::Note)
        return role_ == Role::Active ? receiveAsActive(kind, payload) : receiveAsStandby(kind, payload);
    partnersNote_.emplace(payload.begin(), payload.end());
    return true;
}

bool Replicator::receiveAsActive(StreamKind kind, Payload payload) {
    if (kind == StreamKind::Hello) {
        backlog_.reset();
        sending_ = true;
        surroundings_.hasNews();
    } else if (kind == StreamKind::Confirm) {
        Confirmation confirmation;
        if (!FieldReader::read(payload, confirmation) || confirmation.position > backlog_.written()) return false;
        backlog_.confirm(confirmation);
    } else if (kind == StreamKind::Prepared) {
        if (!FieldReader::read(payload, answer_.emplace())) return false;
        surroundings_.hasNews();
    }
    // A partner that sends its state takes itself to be active, and the heartbeats have yet to settle that.
    return kind != StreamKind::Resume && kind != StreamKind::Changes;
}

bool Replicator::receiveAsStandby(StreamKind kind, Payload payload) {
    if (kind == StreamKind::Changes) return applyBatch(payload);
    if (kind == StreamKind::Resume) {
        Confirmation from;
        following_ =
            std::exchange(yielded_, false) && FieldReader::read(payload, from) && from.position == backlog_.written();
        return following_;
    }
    if (kind == StreamKind::Part) preparation_.insert(preparation_.end(), payload.begin(), payload.end());
    if (kind == StreamKind::Prepare) {
        arrival_ = {std::exchange(preparation_, {}), !following_};
        ready_ = false;
        surroundings_.hasNews();
    }
    return true;
}

bool Replicator::applyBatch(Payload payload) {
    if (!FieldReader::read(payload, batch_)) return false;
    std::vector<Changes> all;
    for (Payload rest = batch_.changes; !rest.empty();) {
        auto changes = takeChanges(rest);
        if (!changes) return false;
        all.push_back(std::move(*changes));
    }
    const auto confirm = [&] {
        replies_.emplace_back(StreamKind::Confirm,
                              FieldWriter::write(Confirmation{batch_.position, surroundings_.wantsShadow()}));
    };
    // The active unit's outputs wait for the confirmation. Scans are applied before this unit does anything else, a
    // takeover included, so having them is enough.
    const auto opensGeneration = [](const Changes& changes) { return changes.generation.has_value(); };
    const bool early = following_ && !surroundings_.wantsShadow() && std::ranges::none_of(all, opensGeneration);
    if (early) {
        confirm();
        sendReplies();
    }
    for (const Changes& changes : all) {
        const auto& generation = changes.generation;
        const bool expected =
            generation ? std::exchange(ready_, false) && generation->number == generation_ : following_;
        if (!expected || (generation && generation->basis == Basis::Carried && !following_)) return false;
        // The clock is that of the batch's last generation, and an online change keeps it.
        if (!surroundings_.apply(changes,
                                 &changes == &all.back() || generation ? std::optional(batch_.clock) : std::nullopt))
            return false;
        following_ = true;
        if (generation) mutual_ = generation->basis != Basis::None;
    }
    if (!early) confirm();
    return true;
}

void Replicator::prepare(Bytes preparation) {
    invariant(sending_, "an application is sent only to a standby");
    preparation_ = std::move(preparation);
    sentOfPreparation_ = 0;
    answer_.reset();
}

std::optional<Generation> Replicator::concludePreparing(bool carried) {
    if (!answer_ || answer_->generation != generation_ || !answer_->problem.empty()) {
        backlog_.close();
        return std::nullopt;
    }
    mutual_ = answer_->takesDeltas;
    // Once open, the backlog has every change of the old generation before the new one begins.
    return Generation{generation_, !mutual_                       ? Basis::None
                                   : carried && backlog_.isOpen() ? Basis::Carried
                                                                  : Basis::Initial};
}

void Replicator::loaded(Prepared answer) {
    generation_ = answer.generation;
    ready_ = answer.problem.empty();
    answer.takesDeltas = true;
    replies_.emplace_back(StreamKind::Prepared, FieldWriter::write(answer));
}

void Replicator::setNote(Bytes note) {
    ownNote_ = std::move(note);
    noteIsDue_ = true;
}

}  // namespace bumpless::redundancy
