#include "runtime/firmware/service.h"

#include <algorithm>

#include "runtime/core/protocol/fields.h"
#include "runtime/firmware/memory.h"

namespace bumpless::firmware {

using protocol::ChangePlan;
using protocol::encode;
using protocol::Failure;
using protocol::Frame;
using protocol::FrameType;
using protocol::ImagePart;
using protocol::ValueRequest;

namespace {

constexpr const char* kNoApplication = "the controller has no application; download one first";

Frame refuse(const Problem& problem, Failure::Code code = Failure::Code::Refused) {
    return {FrameType::Failed, encode(Failure{code, problem})};
}

Frame applicationChanged() {
    return refuse("the controller now runs another application", Failure::Code::ApplicationChanged);
}

Frame outcome(const Problem& problem) { return problem.empty() ? Frame{} : refuse(problem); }

template <class Message>
Frame done(const Message& message) {
    return {FrameType::Done, encode(message)};
}

template <class Message, class Act>
Frame with(std::span<const std::uint8_t> payload, Act act) {
    const auto message = protocol::decode<Message>(payload);
    return message ? act(*message) : refuse("the request is malformed");
}

bool isFor(const ChangePlan& plan, protocol::ApplicationId identity) { return plan.from == identity; }

bool isFor(const auto& message, [[maybe_unused]] protocol::ApplicationId identity) {
    if constexpr (requires { message.application; }) return message.application == identity;
    return true;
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
    const Payload payload = request.subspan(std::min(request.size(), first.size()));
    if (header.problem) return serialize(refuse(header.problem));
    if (header.payloadSize != payload.size() || fieldsIn(payload) > memory::itemLimit()) {
        return serialize(refuse("the request is too large: the board takes at most " +
                                std::to_string(memory::requestLimit()) + " bytes and " +
                                std::to_string(memory::itemLimit()) + " variables at once"));
    }
    return serialize(answer(client, header.type, payload));
}

template <class Message, class Act>
Frame Service::withApplication(Payload payload, Act act) {
    return with<Message>(payload, [&](const Message& message) {
        if (!controller_.application()) return refuse(kNoApplication);
        if (!isFor(message, controller_.application()->identity())) return applicationChanged();
        return act(message);
    });
}

Frame Service::answer(std::uint32_t client, FrameType type, Payload payload) {
    Application* application = controller_.application();
    const auto asked = [&](auto act) { return withApplication<ValueRequest>(payload, act); };
    switch (type) {
    case FrameType::Login: return {};
    case FrameType::Status: return done(controller_.status());
    case FrameType::FetchPart: return with<ImagePart>(payload, [&](auto& wanted) { return fetch(wanted); });
    case FrameType::DownloadPart:
        return with<ImagePart>(payload,
                               [&](auto& part) { return outcome(controller_.images().receive(client, part)); });
    case FrameType::DownloadCommit:
        return with<protocol::Start>(payload, [&](auto& kind) { return outcome(controller_.install(client, kind)); });
    case FrameType::ChangeCommit:
        return withApplication<ChangePlan>(payload,
                                           [&](auto& plan) { return outcome(controller_.changeOnline(client, plan)); });
    case FrameType::Restart:
        return withApplication<protocol::Start>(payload,
                                                [&](auto& kind) { return outcome(controller_.restart(kind)); });
    case FrameType::Control:
        return withApplication<protocol::Control>(payload,
                                                  [&](auto& order) { return outcome(controller_.control(order)); });
    case FrameType::Read:
        return asked([&](const ValueRequest& wanted) {
            protocol::Values reply;
            const Problem problem = application->read(wanted.ranges, reply.values);
            return problem.empty() ? done(reply) : refuse(problem);
        });
    case FrameType::Write: return asked([&](auto& order) { return outcome(application->write(order.assignments)); });
    case FrameType::Force: return asked([&](auto& order) { return outcome(application->force(order.assignments)); });
    case FrameType::Release: return asked([&](auto& order) { return outcome(application->release(order.ranges)); });
    case FrameType::ReleaseAll: return outcome(application ? application->releaseAll() : kNoApplication);
    case FrameType::OpenRecording:
        return withApplication<protocol::Recording>(
            payload, [&](auto& wanted) { return outcome(controller_.recordings().open(*application, wanted)); });
    case FrameType::FetchRecords:
        return with<protocol::RecordsWanted>(
            payload, [&](auto& wanted) { return done(controller_.recordings().fetch(wanted)); });
    case FrameType::Switchover:
    case FrameType::Shadow: return refuse("a microcontroller is a single unit; only a pair can switch over");
    default: return refuse("the controller does not know request " + std::to_string(static_cast<int>(type)));
    }
}

Frame Service::fetch(const ImagePart& wanted) {
    const Application* application = controller_.application();
    if (wanted.offset > 0 && (!application || application->identity() != wanted.application))
        return applicationChanged();
    if (!application) return done(ImagePart{});
    const ImageStore::File file = wanted.previous ? controller_.images().previous() : controller_.images().current();
    const auto size = static_cast<std::uint32_t>(file.size());
    if (wanted.offset > size) return refuse("the request reaches beyond the application's end");
    const auto part = file.subspan(wanted.offset, std::min(protocol::kSerialImagePartSize, size - wanted.offset));
    return done(ImagePart{application->identity(), size, wanted.offset, {part.begin(), part.end()}, wanted.previous});
}

}  // namespace bumpless::firmware
