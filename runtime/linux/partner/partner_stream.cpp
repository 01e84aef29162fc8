#include "runtime/linux/partner/partner_stream.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <array>
#include <cerrno>
#include <utility>

#include "runtime/core/bytecode/scalars.h"
#include "runtime/core/redundancy/heartbeat.h"

namespace bumpless::controller {
namespace {

// A message is its whole size (4 bytes), its count (8), the version, its kind, the payload, and their seal.
constexpr std::size_t kCountAt = 4, kVersionAt = 12, kKindAt = 13, kPayloadAt = 14;
constexpr std::size_t kEmptySize = kPayloadAt + sizeof(unit::Seal);
using redundancy::kVersion;
constexpr std::size_t kLongestHello = 1024;
constexpr std::size_t kMostAtOnce = 1 << 20;

}  // namespace

PartnerStream::PartnerStream(os::Descriptor socket, std::string key)
    : socket_(std::move(socket)), key_(std::move(key)), ownNumber_(unit::randomSecret()) {
    const int yes = 1;
    setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    outgoing_.assign(ownNumber_.begin(), ownNumber_.end());
}

void PartnerStream::send(Kind kind, std::span<const std::uint8_t> payload) {
    broken_ = broken_ || payload.size() > UINT32_MAX - kEmptySize;
    const std::size_t start = outgoing_.size();
    outgoing_.resize(start + kPayloadAt);
    bytecode::store(&outgoing_[start], static_cast<std::uint32_t>(kEmptySize + payload.size()));
    bytecode::store(&outgoing_[start + kCountAt], sent_++);
    outgoing_[start + kVersionAt] = kVersion;
    outgoing_[start + kKindAt] = static_cast<std::uint8_t>(kind);
    outgoing_.insert(outgoing_.end(), payload.begin(), payload.end());
    const unit::Seal seal = sealer_->seal(std::span(outgoing_).subspan(start));
    outgoing_.insert(outgoing_.end(), seal.begin(), seal.end());
    flush();
}

void PartnerStream::flush() {
    while (!broken_ && flushed_ < outgoing_.size()) {
        const auto count = ::send(socket_.get(), &outgoing_[flushed_], outgoing_.size() - flushed_, MSG_NOSIGNAL);
        if (count < 0) {
            broken_ = errno != EAGAIN && errno != EINTR;
            return;
        }
        flushed_ += count;
    }
    outgoing_.clear();
    flushed_ = 0;
}

bool PartnerStream::pump(const Handler& handle) {
    flush();
    bool ended = false;
    std::array<std::uint8_t, 16384> block;
    for (std::size_t total = 0; total < kMostAtOnce; total += block.size()) {
        const auto count = recv(socket_.get(), block.data(), block.size(), 0);
        ended = count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR);
        if (count <= 0) break;
        incoming_.insert(incoming_.end(), block.begin(), block.begin() + count);
    }
    // What a dying partner sent last is still good.
    return dispatch(handle) && !ended && !broken_;
}

bool PartnerStream::dispatch(const Handler& handle) {
    std::span<const std::uint8_t> rest = incoming_;
    if (!sealer_) {
        if (rest.size() < ownNumber_.size()) return true;
        const std::string otherNumber(os::asText(rest.first(ownNumber_.size())));
        if (otherNumber == ownNumber_) return false;
        sealer_.emplace(key_ + ownNumber_ + otherNumber);
        checker_.emplace(key_ + otherNumber + ownNumber_);
        rest = rest.subspan(ownNumber_.size());
        send(Kind::Hello, {});
    }
    while (rest.size() >= kEmptySize) {
        const auto size = bytecode::load<std::uint32_t>(rest.data());
        if (size < kEmptySize || (!trusted() && size > kLongestHello)) return false;
        if (rest.size() < size) break;
        const auto message = rest.first(size);
        rest = rest.subspan(size);
        if (!checker_->isSealed(message) || bytecode::load<std::uint64_t>(&message[kCountAt]) != received_ ||
            message[kVersionAt] != kVersion) {
            return false;
        }
        ++received_;
        if (!handle(Kind(message[kKindAt]), message.subspan(kPayloadAt, size - kEmptySize))) return false;
    }
    incoming_.erase(incoming_.begin(), incoming_.end() - rest.size());
    return true;
}

}  // namespace bumpless::controller
