#pragma once

#include <atomic>
#include <mutex>

#include "runtime/drivers/field_io.h"
#include "runtime/drivers/modbus/server.h"
#include "runtime/linux/os/real_time.h"

namespace bumpless::io {

/// Serves located variables over Modbus while the unit is active. It keeps trying to listen, because the unit or
/// application that it follows may hold the port for a moment longer.
class ScadaServer {
public:
    ScadaServer(Server plan, const bytecode::Image& image, const Hooks& hooks);
    ~ScadaServer();

    void setActive(bool active);
    Health health() const;

private:
    void run();
    ModbusServer::Answer answer(const ModbusServer::Request& request);

    const Server plan_;
    const Hooks& hooks_;
    std::vector<bytecode::Range> areas_;  // of each block, in its core's memory
    mutable os::PriorityMutex mutex_;     // for the health
    os::Chime changed_;
    std::atomic<bool> active_ = false, quit_ = false;
    Health health_;
    std::thread thread_;
};

}  // namespace bumpless::io
