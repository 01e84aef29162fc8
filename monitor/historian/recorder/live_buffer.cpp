#include "monitor/historian/recorder/live_buffer.h"

#include <algorithm>
#include <unordered_map>

#include "runtime/core/scan/record_ring.h"

namespace bumpless::trends {

using scan::RecordRing;

namespace {

std::size_t capacityFor(const Layout& layout) {
    constexpr std::size_t kRoom = 32 << 20;
    // The least is more than the backlog that a controller delivers at once.
    const auto records = [&](Time span) { return static_cast<std::size_t>(span / layout.period + 2); };
    return std::clamp(kRoom / layout.recordSize, records(30 * kSecond), records(10 * kMinute));
}

}  // namespace

struct LiveBuffer::Segment {
    Segment(std::shared_ptr<const Layout> given, std::size_t capacity)
        : layout(std::move(given)),
          storage(RecordRing::wordsFor(layout->recordSize, capacity)),
          ring(storage, layout->recordSize) {
        for (const Column& column : layout->columns) columns.emplace(keyOf(column.name), &column);
    }

    std::shared_ptr<const Segment> next() const { return closed ? successor : nullptr; }

    std::shared_ptr<const Layout> layout;
    std::unordered_map<std::string, const Column*> columns;
    std::vector<RecordRing::Word> storage;
    RecordRing ring;
    std::shared_ptr<const Segment> successor;  // set once, before `closed`
    std::atomic<bool> closed = false;
};

LiveBuffer::LiveBuffer(std::size_t capacity)
    : capacity_(capacity), newest_(std::make_shared<Segment>(std::make_shared<Layout>(), 1)), beforeFirst_(newest_) {}

void LiveBuffer::add(const std::shared_ptr<const Layout>& layout, Time time, const std::uint8_t* record) {
    if (newest_->layout == layout) return newest_->ring.write(time, record);
    auto segment = std::make_shared<Segment>(layout, capacity_ > 0 ? capacity_ : capacityFor(*layout));
    segment->ring.write(time, record);
    newest_->successor = segment;
    newest_->closed = true;
    newest_ = std::move(segment);
}

std::shared_ptr<const LiveBuffer::Segment> LiveBuffer::first() const {
    const std::lock_guard lock(readers_);
    return beforeFirst_->next();
}

Time LiveBuffer::oldest() const {
    Time time = kEndOfTime;
    for (auto segment = first(); segment; segment = segment->next()) {
        // The oldest slot is the one that the writer is filling, perhaps for long if it is preempted.
        for (RecordRing::Number number = segment->ring.begin(); number > 0 || time == kEndOfTime;
             number = std::max(segment->ring.begin(), std::min(number + 1, segment->ring.end() - 1))) {
            if (const auto found = segment->ring.read(number)) {
                time = *found;
                break;
            }
        }
    }
    return time;
}

std::optional<std::vector<Series>> LiveBuffer::read(std::span<const std::string> names, Time from, Time until) const {
    std::vector<Series> series(names.size());
    bool isFirst = true;
    for (auto segment = first(); segment && from < until; isFirst = false) {
        const auto next = segment->next();  // before the ring, which may still grow until there is one
        const RecordRing& ring = segment->ring;
        RecordRing::Number number = ring.firstAfter(from - 1);
        const bool nothingMissed = number > 0 ? ring.read(number - 1).has_value() : !isFirst;
        if (!nothingMissed && ring.read(number) != from) return std::nullopt;

        const RecordRing::Number end = ring.firstAfter(until - 1);
        for (std::size_t i = 0; i < names.size() && number < end; ++i) {
            const auto found = segment->columns.find(keyOf(names[i]));
            if (found == segment->columns.end()) continue;
            const Column& column = *found->second;
            series[i].period = std::max(series[i].period, segment->layout->period);
            for (RecordRing::Number each = number; each < end; ++each) {
                Sample sample{0, 0, column.scalar};
                const auto time =
                    ring.read(each, column.offset,
                              {reinterpret_cast<std::uint8_t*>(&sample.bits), bytecode::sizeOf(column.scalar)});
                if (!time) return std::nullopt;
                sample.time = *time;
                if (sample.time < until) series[i].add(sample);
            }
        }
        segment = next;
    }
    return series;
}

std::vector<Batch> LiveBuffer::after(Time time) const {
    std::vector<Batch> batches;
    for (auto segment = first(); segment;) {
        const auto next = segment->next();
        const RecordRing& ring = segment->ring;
        const std::size_t size = ring.recordSize();
        const RecordRing::Number begin = ring.firstAfter(time), end = ring.end();
        Batch batch{segment->layout, {}, std::vector<std::uint8_t>((end - begin) * size)};
        for (RecordRing::Number number = begin; number < end; ++number) {
            const auto found = ring.read(number, 0, std::span(batch.records).subspan(batch.times.size() * size, size));
            if (found) batch.times.push_back(*found);
        }
        batch.records.resize(batch.times.size() * size);
        if (!batch.times.empty()) batches.push_back(std::move(batch));
        segment = next;
    }
    return batches;
}

void LiveBuffer::release(Time time) {
    const std::lock_guard lock(readers_);
    for (auto segment = beforeFirst_->next();
         segment && segment->closed && segment->ring.firstAfter(time) == segment->ring.end();
         segment = segment->next()) {
        beforeFirst_ = segment;
    }
}

}  // namespace bumpless::trends
