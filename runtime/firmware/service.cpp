#include "runtime/firmware/service.h"

#include <algorithm>

#include "runtime/core/protocol/dispatch.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/firmware/memory.h"

namespace bumpless::firmware {

using protocol::done;
using protocol::Frame;
using protocol::FrameType;
using protocol::outcome;
using protocol::Refused;
using protocol::ValueRequest;

namespace {

Frame outcomeOf(Problem problem) { return outcome(protocol::refusedFor(std::move(problem))); }

/// One client's request, for protocol::dispatch().
struct Requests {
    Frame status() { return done(controller.status()); }

    Frame fetchPart(const protocol::ImagePart& wanted) {
        return protocol::partOfImage(wanted, application ? application->identity() : 0,
                                     wanted.previous ? controller.images().previous() : controller.images().current(),
                                     protocol::kSerialImagePartSize);
    }

    Frame receivePart(const protocol::ImagePart& part) { return outcomeOf(controller.images().receive(client, part)); }
    Frame install(const protocol::Start& kind) { return outcomeOf(controller.install(client, kind)); }

    Frame changeOnline(const protocol::ChangePlan& plan) {
        return whileRunning(plan.from, [&] { return outcomeOf(controller.changeOnline(client, plan)); });
    }

    Frame restart(const protocol::Start& kind) {
        return whileRunning({}, [&] { return outcomeOf(controller.restart(kind)); });
    }

    Frame control(const protocol::Control& order) {
        return whileRunning({}, [&] { return outcomeOf(controller.control(order)); });
    }

    Frame read(const ValueRequest& wanted) {
        return whileRunning(wanted.application, [&] {
            protocol::Values reply;
            const Refused refused = application->values().read(wanted.ranges, reply.values);
            return refused ? outcome(refused) : done(reply);
        });
    }

    Frame write(const ValueRequest& order) {
        return whileRunning(order.application, [&] { return outcome(application->values().write(order.assignments)); });
    }

    Frame force(const ValueRequest& order) {
        return whileRunning(order.application, [&] { return outcome(application->values().force(order.assignments)); });
    }

    Frame release(const ValueRequest& order) {
        return whileRunning(order.application, [&] { return outcome(application->values().release(order.ranges)); });
    }

    Frame releaseAll() {
        return whileRunning({}, [&] { return outcome(application->values().releaseAll()); });
    }

    Frame openRecording(const protocol::Recording& wanted) {
        return whileRunning(wanted.application,
                            [&] { return outcomeOf(controller.recordings().open(*application, wanted)); });
    }

    Frame fetchRecords(const protocol::RecordsWanted& wanted) { return done(controller.recordings().fetch(wanted)); }

    /// For a request that needs an application, and the one that it names if it does.
    template <class Act>
    Frame whileRunning(std::optional<protocol::ApplicationId> identity, Act act) {
        if (!application) return outcome(protocol::noApplication());
        return identity && identity != application->identity() ? outcome(protocol::applicationChanged()) : act();
    }

    Controller& controller;
    const std::uint32_t client;
    Application* const application = controller.application();
};

Frame answer(Requests requests, FrameType type, std::span<const std::uint8_t> payload) {
    if (auto common = protocol::dispatch(requests, type, payload)) return std::move(*common);
    if (type == FrameType::Login) return {};
    if (type == FrameType::Switchover || type == FrameType::Shadow)
        return outcomeOf(msg("a microcontroller is a single unit; only a pair can switch over"));
    return outcome(protocol::unknownRequest(type));
}

/// No request has a list within a list, so this bounds the memory that decoding takes.
std::size_t fieldsIn(std::span<const std::uint8_t> payload) {
    std::size_t count = 0;
    while (!payload.empty() && protocol::takeField(payload)) ++count;
    return count;
}

}  // namespace

protocol::Bytes Service::serve(std::uint32_t client, std::span<const std::uint8_t> request) {
    protocol::HeaderBytes first{};
    std::copy_n(request.begin(), std::min(request.size(), first.size()), first.begin());
    const protocol::Header header = protocol::parseHeader(first, UINT32_MAX);
    const auto payload = request.subspan(std::min(request.size(), first.size()));
    if (header.problem) return serialize(outcomeOf(header.problem));
    if (header.payloadSize != payload.size() || fieldsIn(payload) > memory::itemLimit()) {
        return serialize(
            outcomeOf(msg("the request is too large: the board takes at most %1 bytes and %2 variables at once",
                          memory::requestLimit(), memory::itemLimit())));
    }
    return serialize(answer({controller_, client}, header.type, payload));
}

}  // namespace bumpless::firmware
