#include "runtime/drivers/device_connection.h"

#include <utility>

#include "runtime/core/message_error.h"

namespace bumpless::io {
namespace {

constexpr std::int64_t kFirstRetry = 20 * kMillisecond, kLongestRetry = 500 * kMillisecond;
constexpr std::int64_t kAskAgain = kMillisecond / 2;

// After a brief delay every signal is sent. A device that would be slow to catch up gets the newest.
constexpr std::uint64_t kSmallBacklog = 4;
constexpr std::int64_t kTimeToCatchUp = 50 * kMillisecond;

std::size_t inputItemsOf(const Device& device) {
    std::size_t count = 0;
    for (const Block& block : device.blocks) count += block.area == Area::Inputs ? block.count : 0;
    return count;
}

}  // namespace

DeviceConnection::DeviceConnection(Device device, std::size_t cores, const Hooks& hooks)
    : device_(std::move(device)),
      hooks_(hooks),
      polled_(inputItemsOf(device_)),
      inputs_(polled_.size()),
      inputDrafts_(cores, polled_),
      client_(device_.address, device_.unit, device_.timeoutMs) {
    for (const Block& block : device_.blocks) {
        if (block.area == Area::Inputs) {
            inputBlocks_.push_back(&block);
        } else {
            outputs_.emplace_back(block);
        }
    }
    thread_ = std::thread([this] { run(); });
    os::nameThread(thread_, "modbus-device");
    os::makeRealTime(thread_, hooks_.priority);
}

DeviceConnection::~DeviceConnection() {
    beginToQuit();
    thread_.join();
}

void DeviceConnection::beginToQuit() {
    quit_ = true;
    active_ = false;
    client_.abort();
    wakeup_.ring();
}

void DeviceConnection::readInputs(std::uint32_t core, std::span<std::uint8_t> inputs) {
    const ConnectionState state = state_;
    // After a takeover or an online change, the values in memory are better than none.
    if (state == ConnectionState::Connecting) return;
    const bool online = state == ConnectionState::Online;
    std::span<Item> items = inputDrafts_[core];
    if (online && !items.empty() && !inputs_.fetch(inputs_.latest(), items)) return;
    for (const Block* block : inputBlocks_) {
        if (online) scatter(*block, items, inputs);
        if (!online && !block->fallback.empty()) scatter(*block, block->fallback, inputs);
        items = items.subspan(block->count);
    }
    if (device_.healthBit) {
        const Item healthy = online ? 1 : 0;
        scatter({Table::Discrete, 0, 1, Area::Inputs, *device_.healthBit}, {&healthy, 1}, inputs);
    }
}

void DeviceConnection::sendOutputs(std::uint32_t core, std::uint32_t task, std::span<const std::uint8_t> outputs) {
    if (!active_) return;
    bool posted = false;
    for (Output& output : outputs_) {
        if (output.block.core != core || output.block.task != task) continue;
        gather(output.block, outputs, output.draft);
        output.mailbox.post(output.draft);
        posted = true;
    }
    if (posted) wakeup_.ring();
}

void DeviceConnection::sendSafeOutputs(std::uint32_t core) {
    if (!active_) return;
    for (Output& output : outputs_) {
        if (output.block.core == core && !output.block.fallback.empty()) output.mailbox.post(output.block.fallback);
    }
    wakeup_.ring();
}

void DeviceConnection::setActive(bool active) {
    if (active == active_) return;
    // On the way up too, since a scan may have been posting while the unit stepped down.
    for (Output& output : outputs_) output.discarded = output.mailbox.latest();
    active_ = active;
    if (!active && writing_) abortPending();
    if (active && state_ != ConnectionState::Online) probe();
}

void DeviceConnection::probe() {
    probing_ = true;
    wakeup_.ring();
}

void DeviceConnection::abortPending() {
    if (!reading_ && !writing_) return;
    aborted_ = true;
    client_.abort();
}

void DeviceConnection::failSafe() {
    failing_ = true;
    wakeup_.ring();
}

void DeviceConnection::addTo(FieldIo::Reach& reach) const {
    const bool online = state_ == ConnectionState::Online;
    ++reach.devices;
    reach.reached += online || refuses_ ? 1 : 0;
    reach.served += online ? 1 : 0;
    reach.longestTimeoutMs = std::max(reach.longestTimeoutMs, device_.timeoutMs);
}

bool DeviceConnection::drained() const {
    if (failing_) return !active_;
    return !active_ || state_ == ConnectionState::Failed || std::ranges::none_of(outputs_, &Output::pending);
}

Health DeviceConnection::health() const {
    const std::lock_guard lock(problemMutex_);
    return {device_.name, device_.address.text(),
            state_,       problem_,
            requests_,    failures_,
            skipped_,     roundTrip_,
            refuses_,     outputs_.empty() ? std::nullopt : std::optional(accepted_.load())};
}

void DeviceConnection::run() {
    std::int64_t retry = kFirstRetry;
    while (!quit_) {
        try {
            if (client_.socket() < 0) connect();
            if (failing_) writeSafeValues();
            const bool heldBack = writePending();
            if (probing_.exchange(false) || os::monotonicNow() >= nextPoll_) poll();
            retry = kFirstRetry;
            if (wakeup_.waitUntil(heldBack ? std::min(nextPoll_, os::monotonicNow() + kAskAgain) : nextPoll_,
                                  client_.socket())) {
                client_.close();  // many devices close a quiet connection; only a failure to reconnect is a fault
                wakeup_.waitUntil(connectedAt_ + kFirstRetry);
            }
        } catch (const ModbusError& error) {
            reading_ = writing_ = false;
            if (aborted_.exchange(false)) continue;
            report(messageOf(error), false);
            const std::int64_t again = os::monotonicNow() + retry;
            retry = std::min(retry * 2, kLongestRetry);
            while (!quit_ && !probing_.exchange(false) && os::monotonicNow() < again) wakeup_.waitUntil(again);
        }
    }
}

void DeviceConnection::connect() {
    const std::int64_t began = os::monotonicNow();
    client_.connect();
    connectedAt_ = began;
    aborted_ = false;
    if (hooks_.reached) hooks_.reached(began);
    nextPoll_ = 0;
    if (state_ != ConnectionState::Failed) return;
    // The device may have restarted, and a stopped core sends its safe values only once.
    for (Output& output : outputs_) {
        if (output.mailbox.latest() > 0) output.done = output.mailbox.latest() - 1;
    }
}

void DeviceConnection::poll() {
    nextPoll_ = os::monotonicNow() + device_.pollMs * kMillisecond;
    Message problem;
    const auto read = [&](Table table, std::uint32_t start, std::span<Item> items) {
        const std::int64_t began = os::monotonicNow();
        reading_ = true;
        try {
            client_.read(table, start, items);
        } catch (const ModbusError& error) {
            if (!error.answered) throw;
            problem = messageOf(error);
        }
        reading_ = false;
        answered(began);
        writePending();  // outputs wait for one request at most
    };
    std::span<Item> rest = polled_;
    for (const Block* block : inputBlocks_) {
        const std::uint32_t most = itemsPerRequest(block->table);
        for (std::uint32_t at = 0; at < block->count && !quit_; at += most) {
            read(block->table, block->start + at, rest.subspan(at, std::min(most, block->count - at)));
        }
        rest = rest.subspan(block->count);
    }
    if (inputBlocks_.empty()) {
        // Any answer shows that the device is there, a refusal too.
        Item unused = 0;
        read(outputs_.empty() ? Table::Holding : outputs_[0].block.table,
             outputs_.empty() ? 0 : outputs_[0].block.start, {&unused, 1});
        problem = {};
    }
    for (const Output& output : outputs_) {
        if (active_ && problem.empty()) problem = output.refusal;
    }
    if (!problem.empty()) return report(problem, true);
    if (quit_) return;
    inputs_.post(polled_);
    state_ = ConnectionState::Online;
    refuses_ = false;
}

bool DeviceConnection::writePending() {
    // Bounded, so that a scan that is faster than the device cannot starve its inputs.
    for (std::uint64_t round = 0; round < kSmallBacklog; ++round) {
        for (Output& output : outputs_) {
            if (active_ && output.pending() && !write(output)) return true;
        }
    }
    return active_ && std::ranges::any_of(outputs_, &Output::pending);
}

bool DeviceConnection::write(Output& output) {
    const Block& block = output.block;
    const std::uint64_t oldest = std::max(output.done.load(), output.discarded.load()) + 1;
    const std::uint64_t latest = output.mailbox.latest();
    if (latest < oldest) return true;
    const std::uint64_t backlog = latest - oldest + 1;
    const bool catchesUp =
        backlog <= kSmallBacklog ||
        (backlog < Mailbox::kKept && static_cast<std::int64_t>(backlog) * roundTrip_ < kTimeToCatchUp);
    const std::uint64_t number = catchesUp ? oldest : latest;
    sending_.resize(block.count);
    if (!output.mailbox.fetch(number, sending_)) return true;

    Message refusal;
    const std::uint32_t most = itemsPerRequest(block.table);
    for (std::uint32_t at = 0; at < block.count; at += most) {
        const std::int64_t began = os::monotonicNow();
        writing_ = true;
        if ((hooks_.mayControl && !hooks_.mayControl()) || !active_ || number <= output.discarded) {
            writing_ = false;
            return false;
        }
        try {
            client_.write(block.table, block.start + at,
                          std::span(sending_).subspan(at, std::min(most, block.count - at)));
        } catch (const ModbusError& error) {
            if (!error.answered && aborted_) output.done = number;
            if (!error.answered) throw;
            refusal = messageOf(error);
        }
        writing_ = false;
        answered(began);
    }
    if (refusal.empty()) ++accepted_;
    output.refusal = std::move(refusal);
    skipped_ += number - oldest;
    output.done = number;
    return true;
}

/// Straight from the plan, since a core's thread may still be at the mailboxes. Nothing is written after them.
void DeviceConnection::writeSafeValues() {
    for (const Output& output : outputs_) {
        const Block& block = output.block;
        const std::uint32_t most = itemsPerRequest(block.table);
        for (std::uint32_t at = 0; at < block.fallback.size(); at += most) try {
                if (!active_ || (hooks_.mayControl && !hooks_.mayControl())) return;
                client_.write(block.table, block.start + at,
                              std::span(block.fallback).subspan(at, std::min(most, block.count - at)));
            } catch (const ModbusError& error) {
                if (!error.answered) throw;
            }
    }
    active_ = false;
}

void DeviceConnection::answered(std::int64_t began) {
    roundTrip_ = os::monotonicNow() - began;
    ++requests_;
    if (hooks_.reached) hooks_.reached(began);
}

void DeviceConnection::report(const Message& problem, bool refused) {
    refuses_ = refused;
    const std::lock_guard lock(problemMutex_);
    problem_ = problem;
    if (state_.exchange(ConnectionState::Failed) != ConnectionState::Failed) ++failures_;
}

}  // namespace bumpless::io
