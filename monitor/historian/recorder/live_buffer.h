#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <span>

#include "monitor/historian/archive/records.h"

namespace bumpless::trends {

/// The last minutes of a recording, in a ring for each layout. One thread adds, and takes no lock; any may read.
class LiveBuffer {
public:
    /// A ring holds that many records, or by default 10 minutes within 32 MiB, but at least 30 s.
    explicit LiveBuffer(std::size_t capacity = 0);

    /// Times must rise.
    void add(const std::shared_ptr<const Layout>& layout, Time time, const std::uint8_t* record);

    /// From when on it holds every record; kEndOfTime while it is empty.
    Time oldest() const;

    /// Raw samples for each name, from a time that oldest() gave or later, up to `until` or the write position.
    /// Gives nothing if the writer has overtaken the read.
    std::optional<std::vector<Series>> read(std::span<const std::string> names, Time from, Time until) const;

    /// Whole records, as far as it still holds them.
    std::vector<Batch> after(Time time) const;

    /// Frees the rings of earlier layouts that hold nothing after `time`.
    void release(Time time);

private:
    struct Segment;
    std::shared_ptr<const Segment> first() const;

    const std::size_t capacity_;
    std::shared_ptr<Segment> newest_;  // the writer's
    mutable std::mutex readers_;
    std::shared_ptr<const Segment> beforeFirst_;  // its records no longer count
};

}  // namespace bumpless::trends
