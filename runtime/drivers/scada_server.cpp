#include "runtime/drivers/scada_server.h"

#include <algorithm>

#include "runtime/core/message_error.h"

namespace bumpless::io {
namespace {

using Answer = ModbusServer::Answer;

/// Calls `visit(index in the block, index in the request)` for each item that both have.
void forShared(const Block& block, const ModbusServer::Request& request, auto visit) {
    if (block.table != request.table) return;
    const auto end = std::min<std::uint32_t>(block.start + block.count, request.start + request.items.size());
    for (std::uint32_t item = std::max(block.start, request.start); item < end; ++item) {
        visit(item - block.start, item - request.start);
    }
}

}  // namespace

ScadaServer::ScadaServer(Server plan, const bytecode::Image& image, const Hooks& hooks)
    : plan_(std::move(plan)), hooks_(hooks) {
    for (const Block& block : plan_.blocks) {
        const bytecode::Core& core = image.cores.at(block.core);
        areas_.push_back(block.area == Area::Inputs    ? core.inputs
                         : block.area == Area::Outputs ? core.outputs
                                                       : core.markers);
    }
    health_.address = plan_.listen.text();
    health_.state = ConnectionState::Idle;
    thread_ = std::thread([this] { run(); });
    os::nameThread(thread_, "modbus-server");
    os::makeRealTime(thread_, 0);
}

ScadaServer::~ScadaServer() {
    quit_ = true;
    changed_.ring();
    thread_.join();
}

void ScadaServer::setActive(bool active) {
    active_ = active;
    changed_.ring();
}

Health ScadaServer::health() const {
    const std::lock_guard lock(mutex_);
    return health_;
}

void ScadaServer::run() {
    constexpr Nanos kRetry = 50 * kMillisecond;
    const auto dismissed = [this] { return quit_ || !active_; };
    while (!quit_) {
        if (!active_) {
            const std::lock_guard lock(mutex_);
            health_.state = ConnectionState::Idle;
        }
        changed_.waitUntil(INT64_MAX, [this] { return quit_ || active_; });
        if (quit_) break;
        try {
            const ModbusServer server(plan_.listen, [this](const auto& request) { return answer(request); }, 0);
            std::unique_lock listening(mutex_);
            health_.state = ConnectionState::Online;
            health_.address = Address{plan_.listen.hostName, server.port()}.text();
            listening.unlock();
            changed_.waitUntil(INT64_MAX, dismissed);
        } catch (const std::exception& error) {
            std::unique_lock failed(mutex_);
            if (health_.state != ConnectionState::Failed) ++health_.failures;
            health_.state = ConnectionState::Failed;
            health_.problem = messageOf(error);
            failed.unlock();
            changed_.waitUntil(os::monotonicNow() + kRetry, dismissed);
        }
    }
}

Answer ScadaServer::answer(const ModbusServer::Request& request) {
    const std::int64_t began = os::monotonicNow();
    std::size_t served = 0;
    for (const Block& window : plan_.windows) forShared(window, request, [&](auto, auto) { ++served; });
    std::vector<protocol::Range> ranges;
    std::vector<Item*> items;
    for (std::size_t index = 0; index < plan_.blocks.size(); ++index) {
        const Block& block = plan_.blocks[index];
        const bytecode::Range area = areas_[index];
        forShared(block, request, [&](std::uint32_t inBlock, std::uint32_t inRequest) {
            const std::uint32_t bit = block.bitOf(inBlock), byte = bit / 8;
            if (byte >= area.size) return;
            protocol::Range range{block.core, area.offset + byte, std::min(2U, area.size - byte)};
            if (holdsBits(block.table)) range = {block.core, range.offset, 1, static_cast<std::uint8_t>(bit % 8)};
            ranges.push_back(range);
            items.push_back(&request.items[inRequest]);
        });
    }
    // A value that no variable would keep must not seem to have been accepted.
    if (served < request.items.size() || (request.writes && items.size() < served)) return Answer::NoSuchAddress;

    try {
        if (request.writes) {
            std::vector<protocol::Assignment> values;
            for (std::size_t i = 0; i < ranges.size(); ++i) {
                protocol::Bytes bytes{static_cast<std::uint8_t>(*items[i]), static_cast<std::uint8_t>(*items[i] >> 8)};
                bytes.resize(ranges[i].size);
                values.push_back({ranges[i], std::move(bytes)});
            }
            hooks_.write(values);
        } else if (!ranges.empty()) {
            const std::vector<protocol::Bytes> values = hooks_.read(ranges);
            for (std::size_t i = 0; i < items.size(); ++i) {
                const protocol::Bytes& bytes = values.at(i);
                *items[i] = static_cast<Item>(bytes.at(0) | (bytes.size() > 1 ? bytes[1] << 8 : 0));
            }
        }
    } catch (const std::exception& error) {
        const std::lock_guard lock(mutex_);
        health_.problem = msg("refused %1: %2", request.sender, messageOf(error));
        return Answer::Failed;
    }
    const std::lock_guard lock(mutex_);
    ++health_.requests;
    health_.roundTripNs = os::monotonicNow() - began;
    return Answer::Done;
}

}  // namespace bumpless::io
