#pragma once

#include <fcntl.h>
#include <pty.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <random>
#include <thread>

#include "monitor/client/serial_port.h"
#include "runtime/core/message.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/waiting.h"

namespace bumpless::test {

/// Makes a terminal device of an emulated board's UART, as a USB adapter does of a real one.
class Cable {
public:
    explicit Cable(const client::Target& board) : board_(board.addresses.at(0)) {
        await("the line", [&] { return board_.tryTakeTurn(); });
        if (::openpty(&master_, &device_, nullptr, nullptr, nullptr) != 0) os::throwSystemError(msg("no pty"));
        ::fcntl(master_, F_SETFL, O_NONBLOCK);
        thread_ = std::jthread([this](std::stop_token stop) { carry(stop); });
    }
    ~Cable() {
        thread_ = {};
        ::close(master_);
        ::close(device_);
    }

    std::string path() const { return ::ttyname(device_); }
    int descriptor() const { return device_; }

    /// On average one in so many bytes, both ways, is changed, lost or followed by a burst of others. 0 is none.
    std::atomic<unsigned> noiseEvery = 0;
    std::atomic<unsigned> hits = 0, carried = 0;

private:
    void carry(const std::stop_token& stop) {
        std::array<std::uint8_t, 1024> buffer{};
        while (!stop.stop_requested()) {
            const client::Bytes up = disturb(board_.receive(buffer, std::chrono::milliseconds(1)));
            std::ignore = ::write(master_, up.data(), up.size());
            const auto count = ::read(master_, buffer.data(), buffer.size());
            if (count > 0) board_.send(disturb(std::span(buffer).first(count)));
        }
    }

    client::Bytes disturb(std::span<const std::uint8_t> bytes) {
        carried += bytes.size();
        client::Bytes result;
        for (const std::uint8_t byte : bytes) {
            result.push_back(byte);
            if (const unsigned every = noiseEvery; every == 0 || random_() % every != 0) continue;
            switch (hits++ % 3) {
            case 0: result.back() ^= 1 << random_() % 8; break;
            case 1: result.pop_back(); break;
            default: std::generate_n(std::back_inserter(result), random_() % 20 + 1, std::ref(random_));
            }
        }
        return result;
    }

    client::SerialPort board_;
    int master_ = -1, device_ = -1;
    std::mt19937 random_{61131};
    std::jthread thread_;
};

}  // namespace bumpless::test
