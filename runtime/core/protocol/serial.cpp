#include "runtime/core/protocol/serial.h"

#include <algorithm>
#include <utility>

#include "runtime/core/protocol/fields.h"

namespace bumpless::protocol {

void describe(auto& visit, Packet& packet) {
    visit(1, packet.kind);
    visit(2, packet.client);
    visit(3, packet.exchange);
    visit(4, packet.size);
    visit(5, packet.offset);
    visit(6, packet.calendar);
    visit(7, packet.data);
}

namespace {

using Bytes = std::vector<std::uint8_t>;

/// Leaves room for fields that a later version adds.
constexpr std::size_t kLongestOnLine = 2 * kPacketData;
constexpr std::size_t kChecksumSize = 4;
constexpr std::uint8_t kLongestRun = 0xFF;

/// The CRC-32 of Ethernet and zip, without a table.
std::uint32_t crc32(std::span<const std::uint8_t> bytes) {
    std::uint32_t crc = 0xFFFFFFFF;
    for (const std::uint8_t byte : bytes) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

std::optional<Packet> fromLine(std::span<const std::uint8_t> stuffed) {
    Bytes plain;
    while (!stuffed.empty()) {
        const std::size_t run = stuffed.front();
        if (run > stuffed.size()) return std::nullopt;
        plain.insert(plain.end(), stuffed.begin() + 1, stuffed.begin() + run);
        stuffed = stuffed.subspan(run);
        if (run != kLongestRun && !stuffed.empty()) plain.push_back(0);
    }
    if (plain.size() <= kChecksumSize) return std::nullopt;
    const auto fields = std::span(plain).first(plain.size() - kChecksumSize);
    std::uint32_t checksum = 0;
    for (std::size_t i = 0; i < kChecksumSize; ++i) checksum |= std::uint32_t{plain[fields.size() + i]} << 8 * i;
    Packet packet;
    if (checksum != crc32(fields) || !FieldReader::read(fields, packet)) return std::nullopt;
    return packet;
}

}  // namespace

void Packet::carry(std::span<const std::uint8_t> frame, std::uint32_t from) {
    size = static_cast<std::uint32_t>(frame.size());
    offset = std::min(from, size);
    const auto piece = frame.subspan(offset, std::min<std::size_t>(kPacketData, size - offset));
    data.assign(piece.begin(), piece.end());
}

Bytes toLine(const Packet& packet) {
    Bytes plain = FieldWriter::write(packet);
    const std::uint32_t checksum = crc32(plain);
    for (std::size_t i = 0; i < kChecksumSize; ++i) plain.push_back(static_cast<std::uint8_t>(checksum >> 8 * i));

    // Consistent overhead byte stuffing: each run of other bytes begins with the distance to the next zero.
    Bytes line{0, 1};
    std::size_t run = 1;
    for (const std::uint8_t byte : plain) {
        if (byte != 0) line.push_back(byte);
        if (byte != 0 && ++line[run] != kLongestRun) continue;
        run = line.size();
        line.push_back(1);
    }
    line.push_back(0);
    return line;
}

std::optional<Packet> PacketReader::take(std::uint8_t byte) {
    if (byte != 0 && stuffed_.size() < kLongestOnLine) stuffed_.push_back(byte);
    if (byte != 0 || stuffed_.empty()) return std::nullopt;
    auto packet = fromLine(stuffed_);
    stuffed_.clear();
    if (!packet) ++damaged_;
    return packet;
}

std::optional<Packet> Responder::reply(const Packet& packet) {
    using Kind = Packet::Kind;
    if (packet.kind != Kind::Request && packet.kind != Kind::Fetch) return std::nullopt;  // an echo
    Packet reply{Kind::Unknown, packet.client, packet.exchange};
    if (!first_ || !first_->sameExchange(packet)) {
        if (packet.kind != Kind::Request || packet.offset != 0) return reply;
        first_ = packet;
        request_.clear();
        answer_.reset();
    }
    if (packet.kind == Kind::Request && !answer_) receive(packet);
    reply.kind = answer_ ? Kind::Answer : Kind::Received;
    reply.offset = static_cast<std::uint32_t>(request_.size());
    if (answer_) reply.carry(*answer_, packet.kind == Kind::Fetch ? packet.offset : 0);
    return reply;
}

void Responder::receive(const Packet& packet) {
    if (packet.offset != request_.size() || packet.data.size() > first_->size - request_.size()) return;
    request_.insert(request_.end(), packet.data.begin(), packet.data.end());
    if (request_.size() == first_->size || first_->size > limit_) {
        answer_ = service_.serve(packet.client, std::exchange(request_, {}));
    }
}

}  // namespace bumpless::protocol
