#include "runtime/core/redundancy/node.h"

#include <tuple>
#include <utility>

namespace bumpless::redundancy {
namespace {

/// Well before TCP sends a lost request again, which it does after 200 ms at the earliest.
constexpr Nanos kAbortAfter = 50 * kMillisecond;

/// Of two active units, the one that kept the plant stays.
bool staysActive(const Heartbeat& one, const Heartbeat& other) {
    return std::tie(one.holdsPlant, one.epoch, one.incumbent, other.name, one.incarnation) >
           std::tie(other.holdsPlant, other.epoch, other.incumbent, one.name, other.incarnation);
}

/// Of two units that are not active, the one with the newest state becomes so.
bool winsElection(const Heartbeat& one, const Heartbeat& other) {
    return std::tie(one.eligible, one.hasState, one.epoch, one.revision, other.name, one.incarnation) >
           std::tie(other.eligible, other.hasState, other.epoch, other.revision, one.name, other.incarnation);
}

}  // namespace

Node::Node(std::string name, Timing timing, std::uint64_t incarnation, Nanos now)
    : timing_(timing), lastBeat_(now), nextBeat_(now) {
    self_.name = std::move(name);
    self_.incarnation = incarnation;
}

bool Node::synchronized() const {
    if (partnerSilent_) return false;
    if (role() == Role::Active) return facts.standbyCurrent && partner_.follows;
    return partner_.role == Role::Active && partner_.synchronized && partner_.heardIncarnation == self_.incarnation;
}

Heartbeat Node::describeSelf() const {
    Heartbeat beat = self_;
    beat.heardIncarnation = partner_.incarnation;
    beat.heardSent = partner_.sent;
    beat.follows = role() == Role::Standby && partner_.role == Role::Active;
    beat.synchronized = role() == Role::Active && synchronized();
    beat.eligible = facts.eligible;
    beat.hasState = facts.hasState;
    beat.revision = facts.revision;
    return beat;
}

Heartbeat Node::compose(Nanos now, bool wantsAnswer) {
    self_.sent = std::max(self_.sent + 1, now);
    self_.wantsAnswer = wantsAnswer;
    return describeSelf();
}

Actions Node::tick(Nanos now) {
    Actions actions;
    wakeFromGap(now - lastBeat_);
    if (now >= nextBeat_) beat(now, actions);
    if (!trustAt_ || now < *trustAt_) return actions;
    if (role() != Role::Active) {
        trustAt_ = std::max(nextBeat_, now + 1);
    } else if (self_.incumbent && facts.hasDevices && !askedAgain_) {
        // Two lost heartbeats are enough to have asked the plant before a cut, so the incumbent asks once more.
        trustAt_.reset();
        askedAgain_ = true;
        witnessFrom_ = lastProbe_ = now;
        actions.probe = true;
    } else {
        controlAlone();
        actions.send = compose(now, true);
    }
    return actions;
}

/// What a unit learnt before it was frozen says nothing about who has the plant now.
void Node::wakeFromGap(Nanos gap) {
    if (self_.alone || gap < timing_.silence() - timing_.period / 2) return;
    if (role() == Role::Active || witnessFrom_) unanswered_ = std::min(unanswered_, role() == Role::Active ? 1U : 0U);
    const bool cutOff = role() == Role::Active && witnessFrom_ && !self_.holdsPlant;
    trustAt_.reset();
    askedAgain_ = false;
    if (!cutOff) witnessFrom_.reset();
    if (gap <= timing_.patience()) return;
    cautious_ = true;
    self_.holdsPlant = false;
}

void Node::beat(Nanos now, Actions& actions) {
    // Late heartbeats are never made up in a burst, so `count` of them always span a whole silence.
    lastBeat_ = now;
    nextBeat_ = now + timing_.period;
    partnerSilent_ = partnerSilent_ || unheard_ >= timing_.count;
    unheard_ = std::min(unheard_ + 1, timing_.count);

    const auto limit = static_cast<std::uint32_t>(
        role() != Role::Active && cautious_ ? timing_.listening() / timing_.period : timing_.count);
    if (role() != Role::Active && unanswered_ >= limit && facts.eligible) assume(Role::Active, Cause::Silence, now);
    unanswered_ = std::min(unanswered_ + 1, limit);
    // Asking the plant along with the last heartbeat means that the witness adds nothing to a takeover's time.
    if (unanswered_ == limit && !witnessFrom_ && !self_.alone && facts.eligible) {
        witnessFrom_ = lastProbe_ = now;
        actions.probe = true;
    }
    if (role() == Role::Active) watchPlant(now, actions);
    if (!facts.hasDevices) reached(now, now);
    actions.send = compose(now, role() != Role::Standby || unanswered_ > 2 || partner_.role != Role::Active);
}

void Node::watchPlant(Nanos now, Actions& actions) {
    const bool lapsed = self_.alone && now >= controlUntil_;
    if (lapsed) {
        self_.alone = false;
        witnessFrom_ = facts.hasDevices ? now - timing_.patience() - 1 : now + timing_.silence();
    }
    const Nanos unreached = witnessFrom_ && !trustAt_ ? now - *witnessFrom_ : 0;
    actions.abortPending = self_.holdsPlant && (lapsed || (unreached >= kAbortAfter && abortedFor_ != witnessFrom_));
    if (actions.abortPending) abortedFor_ = witnessFrom_;
    if (lapsed || unreached > timing_.patience()) self_.holdsPlant = false;
    const Nanos interval = timing_.contactLife() / 4;
    if ((self_.alone || witnessFrom_) && now - std::max(lastContact_, lastProbe_) >= interval) {
        lastProbe_ = now;
        actions.probe = true;
    }
}

Actions Node::reached(Nanos began, Nanos now) {
    lastContact_ = std::max(lastContact_, began);
    if (self_.alone && now < controlUntil_) controlUntil_ = lastContact_ + timing_.contactLife();
    if (!witnessFrom_ || trustAt_ || began < *witnessFrom_) return {};
    if (askedAgain_ && began - *witnessFrom_ < timing_.period / 2) {
        controlAlone();
        return {compose(now, true)};
    }
    // A late answer means that our cable was cut. Otherwise a challenger waits one period, and the incumbent a little
    // longer, so that it hears of a takeover that it could not prevent.
    const bool healed = facts.hasDevices && now - *witnessFrom_ > timing_.patience();
    trustAt_ = now + (healed ? timing_.listening() : timing_.period + (self_.incumbent ? timing_.period / 2 : 0));
    return {compose(now, true)};
}

Actions Node::hear(const Heartbeat& beat, Nanos now) {
    if (beat.incarnation == self_.incarnation) return {};
    const bool fresh = beat.heardIncarnation == self_.incarnation && now - beat.heardSent < timing_.silence();
    if (beat.incarnation != partner_.incarnation && !fresh) {
        // A stranger, or a replay. Only a live partner can echo this answer.
        if (!beat.wantsAnswer) return {};
        Heartbeat answer = compose(now, false);
        answer.heardIncarnation = beat.incarnation;
        answer.heardSent = beat.sent;
        answer.follows = answer.synchronized = false;
        return {std::move(answer)};
    }
    if (beat.incarnation == partner_.incarnation && beat.sent <= partner_.sent) return {};
    partner_ = beat;
    partnerSilent_ = beat.leaving;
    unheard_ = 0;

    Actions actions;
    const std::uint64_t tenure = tenure_;
    if (beat.leaving) {
        if (beat.role != Role::Active && role() == Role::Active && now < controlUntil_ && !self_.alone) {
            lastContact_ = now;
            controlAlone();
        }
        return {};
    }
    if (beat.role == Role::Active) {
        hearActive(now, actions);
    } else if (role() == Role::Active) {
        hearAsActive(now, fresh);
    } else if (fresh && !self_.offering) {
        elect(now);
    }
    if (!actions.send && (beat.wantsAnswer || tenure != tenure_)) actions.send = compose(now, tenure != tenure_);
    return actions;
}

void Node::hearActive(Nanos now, Actions& actions) {
    forgetWitness();
    unanswered_ = 0;
    if (role() == Role::Active && staysActive(describeSelf(), partner_)) return;
    assume(Role::Standby, self_.offering ? Cause::Handover : Cause::PartnerActive, now);
    self_.offering = false;
    cautious_ = partner_.alone;
    if (synchronized()) self_.epoch = partner_.epoch;
    if (!partner_.wantsAnswer) return;
    // The answer is our first heartbeat since, so a takeover comes exactly one silence after the last one heard.
    unanswered_ = 1;
    lastBeat_ = now;
    nextBeat_ = now + timing_.period;
    actions.send = compose(now, false);
}

void Node::hearAsActive(Nanos now, bool fresh) {
    if (!fresh || !partner_.follows || partner_.heardSent < roleSince_ || partner_.heardSent <= promisedFrom_) return;
    promisedFrom_ = std::min(partner_.heardSent, now);
    // Half a period is left for the last control signal to reach the plant.
    controlUntil_ = promisedFrom_ + timing_.silence() - timing_.period / 2;
    unanswered_ = 1;
    self_.alone = false;
    takePlant();
}

void Node::elect(Nanos now) {
    forgetWitness();
    unanswered_ = 0;
    if (facts.eligible && partner_.offering) return assume(Role::Active, Cause::Handover, now);
    const bool wins = facts.eligible && winsElection(describeSelf(), partner_);
    assume(wins ? Role::Active : Role::Standby, Cause::Election, now);
}

Actions Node::handOver(Nanos now) {
    if (role() != Role::Active) return {};
    assume(Role::Standby, Cause::Handover, now);
    self_.offering = true;
    cautious_ = false;
    unanswered_ = 0;
    return {compose(now, true)};
}

Actions Node::leave(Nanos now) {
    self_.leaving = true;
    facts.eligible = false;
    controlUntil_ = 0;
    return {compose(now, false)};
}

void Node::assume(Role role, Cause cause, Nanos now) {
    if (role == self_.role) return;
    self_.role = role;
    self_.holdsPlant = self_.incumbent = self_.alone = self_.offering = false;
    cause_ = cause;
    ++tenure_;
    roleSince_ = std::max(now, self_.sent + 1);
    controlUntil_ = 0;
    if (cause != Cause::Silence) forgetWitness();
}

void Node::takePlant() {
    forgetWitness();
    if (!self_.incumbent) self_.epoch = std::max(self_.epoch, partner_.epoch) + 1;
    self_.holdsPlant = self_.incumbent = true;
}

void Node::controlAlone() {
    takePlant();
    self_.alone = true;
    controlUntil_ = lastContact_ + timing_.contactLife();
}

void Node::forgetWitness() {
    witnessFrom_.reset();
    trustAt_.reset();
    askedAgain_ = false;
}

}  // namespace bumpless::redundancy
