#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <span>
#include <thread>

#include "runtime/core/io_plan/plan.h"
#include "runtime/linux/os/wakeup.h"

namespace bumpless::io {

/// A Modbus TCP server for functions 1 to 6, 15 and 16. Each client has a thread, so a slow one holds up no other.
class ModbusServer {
public:
    struct Request {
        const std::string& sender;  ///< Its address and port.
        bool writes;
        Table table;
        std::uint32_t start;
        std::span<Item> items;  ///< What is written, or room for what is read.
    };
    enum class Answer : std::uint8_t { Done, NoSuchAddress, Failed };
    using Handler = std::function<Answer(const Request&)>;

    /// When one more client comes, the one that has been quiet the longest has to go.
    static constexpr std::size_t kMaxClients = 32;

    /// Throws std::runtime_error if it cannot listen. Port 0 is any free one.
    ModbusServer(const Address& listen, Handler handler, int priority);
    ~ModbusServer();

    std::uint16_t port() const { return port_; }

private:
    struct Client {
        int socket = -1;
        std::string name;
        std::atomic<std::int64_t> lastHeard = os::monotonicNow();
        std::atomic<bool> gone = false;
        std::thread thread;
    };

    void acceptClients();
    void serve(Client& client);
    void dismiss(std::list<Client>::iterator client);

    Handler handler_;
    os::Wakeup wakeup_;
    int listener_;
    std::uint16_t port_;
    std::atomic<bool> quit_ = false;
    std::list<Client> clients_;
    std::thread acceptor_;
};

}  // namespace bumpless::io
