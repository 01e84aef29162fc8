#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "monitor/link/error.h"
#include "monitor/link/target.h"
#include "runtime/protocol/messages.h"

namespace bumpless::link {

using protocol::ApplicationId;
using protocol::Assignment;
using protocol::Bytes;
using protocol::Range;

/// A blocking connection to a station. Every call connects first if need be, and throws link::Error on failure.
/// Use it from one thread at a time; only cancel() may be called from another.
class Client {
public:
    /// `timeout` bounds each exchange with the controller.
    explicit Client(Target target, std::chrono::milliseconds timeout = std::chrono::seconds(15));
    ~Client();

    /// Makes the current call and all later ones throw Cancelled.
    void cancel();

    protocol::UnitStatus status();

    /// Replaces the application with this image file and starts it. On failure the old one keeps running.
    void download(std::span<const std::uint8_t> image);

    /// The image file of the current application; empty when there is none.
    Bytes fetchImage();

    /// Acts on one core, or on all. Returns once it has taken effect.
    void control(scan::RunCommand command, std::optional<std::uint32_t> core = {});

    // Offsets mean something in one image only, so these name the application that they were resolved in.

    /// One value for each range. All the values of one core come from between the same two scans.
    std::vector<Bytes> read(ApplicationId application, std::span<const Range> ranges);
    /// Each core's values are written together, before its next scan; at once when it is not running.
    void write(ApplicationId application, std::span<const Assignment> values);
    void force(ApplicationId application, std::span<const Assignment> values);
    /// Releases every force that overlaps one of the ranges.
    void release(ApplicationId application, std::span<const Range> ranges);
    void releaseAll();

    /// A recording belongs to the unit that answers, whatever its role, and outlives the connection.
    void openRecording(const protocol::Recording& recording);
    protocol::Records fetchRecords(const protocol::RecordsWanted& wanted);

private:
    class Session;
    std::unique_ptr<Session> session_;
};

}  // namespace bumpless::link
