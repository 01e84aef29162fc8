#include "runtime/drivers/modbus/client.h"

#include <modbus.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "runtime/core/message_error.h"

namespace bumpless::io {
namespace {

constexpr std::uint32_t kBitsPerRequest = MODBUS_MAX_WRITE_BITS;
constexpr std::uint32_t kRegistersPerRequest = MODBUS_MAX_WRITE_REGISTERS / 4 * 4;

Message causeOf(int error) {
    // libmodbus leaves EINPROGRESS behind when connecting times out.
    return error == ETIMEDOUT || error == EINPROGRESS ? msg("no answer in time")
                                                      : Message::verbatim(modbus_strerror(error));
}

}  // namespace

std::uint32_t itemsPerRequest(Table table) { return holdsBits(table) ? kBitsPerRequest : kRegistersPerRequest; }

ModbusClient::ModbusClient(const Address& address, std::uint8_t unit, std::uint32_t timeoutMs)
    : context_(modbus_new_tcp_pi(address.hostName.c_str(), std::to_string(address.port).c_str())) {
    if (context_ == nullptr) throw MessageError(msg("cannot use the address %1", address.text()));
    modbus_set_slave(context_, unit);
    modbus_set_response_timeout(context_, timeoutMs / 1000, timeoutMs % 1000 * 1000);
    modbus_set_byte_timeout(context_, 0, 0);  // the timeout then covers the whole answer
}

ModbusClient::~ModbusClient() {
    close();
    modbus_free(context_);
}

void ModbusClient::connect() {
    if (modbus_connect(context_) != 0) throw ModbusError(msg("cannot connect: %1", causeOf(errno)), false);
    const std::lock_guard lock(socketMutex_);
    socket_ = modbus_get_socket(context_);
    const linger reset{1, 0};
    const int on = 1;
    setsockopt(socket_, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
    setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

void ModbusClient::close() {
    const std::lock_guard lock(socketMutex_);
    modbus_close(context_);
    socket_ = -1;
}

void ModbusClient::abort() {
    const std::lock_guard lock(socketMutex_);
    // Unlike shutdown(), connecting to no address also drops what waits to be sent.
    const sockaddr nowhere{AF_UNSPEC, {}};
    if (socket_ >= 0 && ::connect(socket_, &nowhere, sizeof nowhere) != 0) shutdown(socket_, SHUT_RDWR);
}

void ModbusClient::read(Table table, std::uint32_t start, std::span<Item> items) {
    const int first = static_cast<int>(start), count = static_cast<int>(items.size());
    if (holdsBits(table)) {
        std::array<std::uint8_t, MODBUS_MAX_READ_BITS> bits{};
        const auto request = table == Table::Coil ? modbus_read_bits : modbus_read_input_bits;
        check(request(context_, first, count, bits.data()), false, table, start, items.size());
        std::copy_n(bits.begin(), count, items.begin());
    } else {
        const auto request = table == Table::Holding ? modbus_read_registers : modbus_read_input_registers;
        check(request(context_, first, count, items.data()), false, table, start, items.size());
    }
}

void ModbusClient::write(Table table, std::uint32_t start, std::span<const Item> items) {
    const int first = static_cast<int>(start), count = static_cast<int>(items.size());
    if (holdsBits(table)) {
        std::array<std::uint8_t, kBitsPerRequest> bits{};
        std::copy_n(items.begin(), std::min(items.size(), bits.size()), bits.begin());
        check(modbus_write_bits(context_, first, count, bits.data()), true, table, start, items.size());
    } else {
        check(modbus_write_registers(context_, first, count, items.data()), true, table, start, items.size());
    }
}

void ModbusClient::check(int result, bool writing, Table table, std::uint32_t start, std::size_t count) {
    if (result >= 0) return;
    const int error = errno;
    const bool answered = error >= EMBXILFUN && error <= EMBXGTAR;
    if (!answered) close();
    const std::size_t last = start + count - 1;
    throw ModbusError(writing ? msg("cannot write %1 %2 to %3: %4", toString(table), start, last, causeOf(error))
                              : msg("cannot read %1 %2 to %3: %4", toString(table), start, last, causeOf(error)),
                      answered);
}

}  // namespace bumpless::io
