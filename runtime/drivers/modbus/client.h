#pragma once

#include <mutex>
#include <span>

#include "runtime/core/io_plan/plan.h"
#include "runtime/core/message_error.h"
#include "runtime/linux/os/real_time.h"

struct _modbus;

namespace bumpless::io {

struct ModbusError : MessageError {
    ModbusError(const Message& message, bool wasAnswered) : MessageError(message), answered(wasAnswered) {}
    bool answered;  ///< The device sent an exception, and the connection is still good.
};

/// The items that one request can carry, rounded down so that no 64-bit value is split.
std::uint32_t itemsPerRequest(Table table);

/// One blocking Modbus TCP connection. A failure throws ModbusError, and closes it unless the device answered.
class ModbusClient {
public:
    ModbusClient(const Address& address, std::uint8_t unit, std::uint32_t timeoutMs);
    ~ModbusClient();

    void connect();
    /// Resets the connection, so that nothing that was sent on it is sent again.
    void close();
    /// -1 while it is closed.
    int socket() const { return socket_; }

    /// One request each.
    void read(Table table, std::uint32_t start, std::span<Item> items);
    void write(Table table, std::uint32_t start, std::span<const Item> items);

    /// Any thread: makes a request that is under way fail at once.
    void abort();

private:
    void check(int result, bool writing, Table table, std::uint32_t start, std::size_t count);

    _modbus* context_;
    os::PriorityMutex socketMutex_;  // so that abort() cannot hit a descriptor that has been reused
    int socket_ = -1;
};

}  // namespace bumpless::io
