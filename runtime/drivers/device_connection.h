#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <thread>

#include "runtime/core/message.h"
#include "runtime/drivers/field_io.h"
#include "runtime/drivers/mailbox.h"
#include "runtime/drivers/modbus/client.h"
#include "runtime/linux/os/wakeup.h"

namespace bumpless::io {

/// One device and the thread that talks to it. Its methods are those of FieldIo.
class DeviceConnection {
public:
    DeviceConnection(Device device, std::size_t cores, const Hooks& hooks);
    ~DeviceConnection();

    void readInputs(std::uint32_t core, std::span<std::uint8_t> inputs);
    void sendOutputs(std::uint32_t core, std::uint32_t task, std::span<const std::uint8_t> outputs);
    void sendSafeOutputs(std::uint32_t core);
    void setActive(bool active);
    void probe();
    void abortPending();
    void failSafe();
    void addTo(FieldIo::Reach& reach) const;
    /// Lets several links wind down side by side before they are destroyed.
    void beginToQuit();

    bool drained() const;
    Health health() const;

private:
    struct Output {
        explicit Output(const Block& owned) : block(owned), mailbox(owned.count), draft(owned.count) {}

        const Block& block;
        Mailbox mailbox;
        std::vector<Item> draft;                   // the scan thread's
        std::atomic<std::uint64_t> done = 0;       // the last signal that was sent, or refused
        std::atomic<std::uint64_t> discarded = 0;  // the last signal of an earlier time as the active unit
        Message refusal;                           // why the device refused the last one

        bool pending() const { return mailbox.latest() > std::max(done.load(), discarded.load()); }
    };

    void run();
    void connect();
    void poll();
    /// Tells whether some are held back by Hooks::mayControl.
    bool writePending();
    bool write(Output& output);
    void writeSafeValues();
    void answered(std::int64_t began);
    void report(const Message& problem, bool refused);

    const Device device_;
    const Hooks& hooks_;
    std::vector<const Block*> inputBlocks_;
    std::deque<Output> outputs_;
    std::vector<Item> polled_, sending_;
    Mailbox inputs_;
    std::vector<std::vector<Item>> inputDrafts_;  // for each core's thread

    ModbusClient client_;
    os::Wakeup wakeup_;
    std::int64_t nextPoll_ = 0, connectedAt_ = 0;
    std::atomic<ConnectionState> state_ = ConnectionState::Connecting;
    std::atomic<bool> active_ = false, reading_ = false, writing_ = false, probing_ = false, quit_ = false,
                      aborted_ = false, refuses_ = false, failing_ = false;
    std::atomic<std::int64_t> roundTrip_ = 0;
    std::atomic<std::uint64_t> requests_ = 0, failures_ = 0, skipped_ = 0, accepted_ = 0;
    mutable os::PriorityMutex problemMutex_;
    Message problem_;
    std::thread thread_;
};

}  // namespace bumpless::io
