#include "runtime/core/redundancy/changes.h"

#include <algorithm>
#include <cstring>

#include "runtime/core/protocol/fields.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::redundancy {
namespace {

/// The wire format. Fields from State on belong to the Core before them.
enum class Tag : std::uint8_t {
    Generation = 1,
    Forces = 2,
    Core = 3,
    State = 4,
    FaultKind = 5,
    FaultPlace = 6,
    ProgramTime = 7,
    TimePaused = 8,
    Cycles = 9,
    Overruns = 10,
    TaskDue = 11,
    TaskScans = 12,
    TaskAboutToRun = 13,
    Offset = 14,
    Data = 15,
};

constexpr std::size_t kBlockSize = 64;
constexpr std::size_t kLongestField = 11;

void put(Bytes& out, Tag tag, auto number) {
    protocol::appendField(out, {std::uint64_t(tag), false, static_cast<std::uint64_t>(number), {}});
}

void putBytes(Bytes& out, Tag tag, std::span<const std::uint8_t> bytes) {
    protocol::appendField(out, {std::uint64_t(tag), true, 0, bytes});
}

bool readInto(CoreChange& change, const protocol::Field& field) {
    scan::Progress& progress = change.progress;
    const auto set = [&]<class T>(T& value) {
        value = static_cast<T>(field.number);
        return static_cast<std::uint64_t>(value) == field.number;
    };
    switch (Tag(field.tag)) {
    case Tag::State: return set(progress.state) && progress.state <= scan::CoreState::Faulted;
    case Tag::FaultKind: return set(progress.fault.kind);
    case Tag::FaultPlace: return set(progress.fault.pc);
    case Tag::ProgramTime: return set(progress.programTime);
    case Tag::TimePaused: return set(progress.timePaused);
    case Tag::Cycles: return set(progress.cycles);
    case Tag::Overruns: return set(progress.overruns);
    case Tag::TaskDue: return set(progress.tasks.emplace_back().due);
    case Tag::TaskScans: return !progress.tasks.empty() && set(progress.tasks.back().scans);
    case Tag::TaskAboutToRun: return set(change.taskAboutToRun.emplace());
    case Tag::Offset: return set(change.blocks.emplace_back().offset);
    case Tag::Data:
        if (!change.blocks.empty()) change.blocks.back().bytes = field.blob;
        return !change.blocks.empty();
    default: return true;
    }
}

}  // namespace

ChangeWriter::ChangeWriter(std::uint32_t index, const scan::Core& core)
    : index_(index), core_(core), written_(core.variables().size()) {
    core.save(progress_);
    // At worst every other block has changed, and each takes two fields.
    const std::size_t fields = std::size_t(Tag::Data) + 2 * progress_.tasks.size() + written_.size() / kBlockSize + 2;
    room_ = written_.size() + fields * kLongestField;
}

void ChangeWriter::writeProgress(Bytes& out) {
    core_.save(progress_);
    put(out, Tag::Core, index_);
    put(out, Tag::State, progress_.state);
    put(out, Tag::FaultKind, progress_.fault.kind);
    put(out, Tag::FaultPlace, progress_.fault.pc);
    put(out, Tag::ProgramTime, progress_.programTime);
    put(out, Tag::TimePaused, progress_.timePaused);
    put(out, Tag::Cycles, progress_.cycles);
    put(out, Tag::Overruns, progress_.overruns);
    for (const scan::Progress::Task& task : progress_.tasks) {
        put(out, Tag::TaskDue, task.due);
        put(out, Tag::TaskScans, task.scans);
    }
}

void ChangeWriter::writeAside(Bytes& out) {
    writeProgress(out);
    put(out, Tag::Offset, 0);
    putBytes(out, Tag::Data, core_.variables());
}

void ChangeWriter::write(Bytes& out, std::optional<std::uint32_t> taskAboutToRun) {
    writeProgress(out);
    if (taskAboutToRun) put(out, Tag::TaskAboutToRun, *taskAboutToRun);

    const std::span<const std::uint8_t> memory = core_.variables();
    const auto changedAt = [&](std::size_t at) {
        return whole_ || std::memcmp(&memory[at], &written_[at], std::min(kBlockSize, memory.size() - at)) != 0;
    };
    for (std::size_t at = 0; at < memory.size(); at += kBlockSize) {
        const std::size_t begin = at;
        while (at < memory.size() && changedAt(at)) at += kBlockSize;
        if (at == begin) continue;
        const auto run = memory.subspan(begin, std::min(at, memory.size()) - begin);
        std::ranges::copy(run, &written_[begin]);
        put(out, Tag::Offset, begin);
        putBytes(out, Tag::Data, run);
    }
    whole_ = false;
}

void writeGeneration(Bytes& out, std::uint64_t generation) { put(out, Tag::Generation, generation); }

void writeForces(Bytes& out, const std::vector<protocol::Assignment>& forces) {
    putBytes(out, Tag::Forces, protocol::encode(protocol::ValueRequest{0, {}, forces}));
}

std::optional<Changes> takeChanges(std::span<const std::uint8_t>& in) {
    Changes changes;
    for (bool first = true; !in.empty(); first = false) {
        std::span<const std::uint8_t> rest = in;
        const auto field = protocol::takeField(rest);
        if (!field) return std::nullopt;
        if (field->tag == std::uint64_t(Tag::Generation)) {
            if (!first) break;
            changes.generation = field->number;
        } else if (field->tag == std::uint64_t(Tag::Forces)) {
            auto asked = protocol::decode<protocol::ValueRequest>(field->blob);
            if (!asked) return std::nullopt;
            changes.forces = std::move(asked->assignments);
        } else if (field->tag == std::uint64_t(Tag::Core)) {
            changes.cores.emplace_back().core = static_cast<std::uint32_t>(field->number);
        } else if (field->tag <= std::uint64_t(Tag::Data)) {
            if (changes.cores.empty() || !readInto(changes.cores.back(), *field)) return std::nullopt;
        }
        in = rest;
    }
    return changes;
}

}  // namespace bumpless::redundancy
