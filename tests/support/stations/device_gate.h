#pragma once

#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "runtime/linux/os/files.h"

namespace bumpless::test {

/// Stands between a local pair and a Modbus device, and treats each unit's requests as it is told to.
class DeviceGate {
public:
    enum class Path { Open, Dead, RefusesWrites };

    DeviceGate(const std::string& deviceAddress, std::string stationFolder);
    ~DeviceGate();

    /// HOST:PORT
    std::string address() const;
    void set(const std::string& unit, Path path);

private:
    void accept(const std::stop_token& stop);
    void serve(const std::stop_token& stop, os::Descriptor socket);
    std::string unitAt(const os::Descriptor& socket) const;
    Path pathOf(const std::string& unit);

    const std::string deviceAddress_, stationFolder_;
    const os::Descriptor listener_;
    std::mutex mutex_;
    std::map<std::string, Path> paths_;
    std::vector<std::jthread> connections_;
    std::jthread acceptor_;
};

}  // namespace bumpless::test
