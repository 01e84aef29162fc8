#include "monitor/client/serial_connection.h"

#include <algorithm>
#include <array>
#include <random>
#include <system_error>
#include <thread>

#include "monitor/client/error.h"
#include "runtime/core/message_error.h"
#include "runtime/core/protocol/frame.h"

namespace bumpless::client {

using protocol::Packet;

namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Kind = Packet::Kind;

/// How long the controller and the adapter may take, beyond the time that the bytes need.
constexpr auto kFirstPatience = 100ms, kLongestPatience = 800ms;
constexpr auto kLookEvery = 10ms;

std::chrono::milliseconds timeOnLine(std::size_t bytes, std::uint32_t baud) {
    constexpr std::size_t kBitsPerByte = 10;
    return std::chrono::milliseconds(baud == 0 ? 0 : bytes * kBitsPerByte * 1000 / baud);
}

/// Replies to earlier packets can still be on their way.
bool isReply(const Packet& reply, const Packet& question) {
    if (!reply.sameExchange(question)) return false;
    const bool fetching = question.kind == Kind::Fetch;
    if (reply.kind == Kind::Answer) return reply.offset == (fetching ? question.offset : 0);
    if (reply.kind == Kind::Received) return !fetching && reply.offset == question.offset + question.data.size();
    return reply.kind == Kind::Unknown;
}

}  // namespace

void SerialConnection::open(const UnitAddress& address) try {
    address_ = address;
    client_ = std::random_device()();
    port_.emplace(address);
} catch (const std::system_error& error) {
    fail(messageOf(error));
}

std::vector<std::uint8_t> SerialConnection::exchange(std::span<const std::uint8_t> request, Timeout timeout) try {
    takeTurn(timeout);
    Packet question{Kind::Request, client_, ++exchange_}, reply;
    do {
        question.carry(request, reply.offset);
        reply = ask(question, timeout);
    } while (reply.kind == Kind::Received);

    std::vector<std::uint8_t> answer = reply.data;
    while (answer.size() < reply.size) {
        if (reply.data.empty() || reply.size > protocol::kMaxPayload) fail(msg("its answer is malformed"));
        reply = ask({Kind::Fetch, client_, exchange_, 0, static_cast<std::uint32_t>(answer.size())}, timeout);
        answer.insert(answer.end(), reply.data.begin(), reply.data.end());
    }
    port_->endTurn();
    return answer;
} catch (const std::system_error& error) {
    fail(messageOf(error));
}

void SerialConnection::takeTurn(Timeout timeout) {
    const auto deadline = Clock::now() + timeout;
    for (checkCancelled(); !port_->tryTakeTurn(); checkCancelled()) {
        if (Clock::now() > deadline) fail(msg("the line stays busy"));
        std::this_thread::sleep_for(1ms);
    }
}

Packet SerialConnection::ask(Packet question, Timeout timeout) {
    const auto roundTrip = timeOnLine(3 * protocol::kPacketData, address_.baud);
    const auto deadline = Clock::now() + timeout + roundTrip;
    protocol::PacketReader reader;
    std::array<std::uint8_t, 512> buffer{};
    for (auto patience = kFirstPatience; Clock::now() < deadline;
         patience = std::min(patience * 3 / 2, kLongestPatience)) {
        question.calendar =
            std::chrono::duration_cast<Timeout>(std::chrono::system_clock::now().time_since_epoch()).count();
        port_->send(toLine(question));
        for (const auto again = std::min(Clock::now() + roundTrip + patience, deadline); Clock::now() < again;) {
            checkCancelled();
            for (const std::uint8_t byte : port_->receive(buffer, kLookEvery)) {
                auto reply = reader.take(byte);
                if (!reply || !isReply(*reply, question)) continue;
                if (reply->kind == Kind::Unknown) fail(msg("it was reset in the middle of a request"));
                return std::move(*reply);
            }
        }
    }
    if (reader.damaged() > 0) fail(msg("only noise comes back; check the baud rate and the cable"));
    fail(address_.baud == 0 ? msg("it did not answer in time")
                            : msg("it did not answer in time; check its power, its firmware and the baud rate"));
}

void SerialConnection::checkCancelled() {
    if (!cancelled_) return;
    close();
    throw Error(Error::Kind::Cancelled, msg("cancelled"));
}

void SerialConnection::fail(const Message& cause) {
    close();
    throw Error(Error::Kind::Unreachable, msg("no link to the controller at %1: %2", address_.text(), cause));
}

}  // namespace bumpless::client
