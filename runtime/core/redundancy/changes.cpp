#include "runtime/core/redundancy/changes.h"

#include "runtime/core/protocol/fields.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::redundancy {
namespace {

/// The wire format. Fields from State to Deltas belong to the Core before them.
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
    Deltas = 16,
    Basis = 17,
    Lineage = 18,
};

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
    case Tag::Deltas: change.deltas.push_back(field.blob); return true;
    default: return true;
    }
}

}  // namespace

std::size_t roomForProgress(const scan::Progress& progress) {
    return (std::size_t(Tag::Data) + 2 * progress.tasks.size()) * kLongestField;
}

void writeProgress(Bytes& out, std::uint32_t core, const scan::Progress& progress,
                   std::optional<std::uint32_t> taskAboutToRun) {
    put(out, Tag::Core, core);
    put(out, Tag::State, progress.state);
    put(out, Tag::FaultKind, progress.fault.kind);
    put(out, Tag::FaultPlace, progress.fault.pc);
    put(out, Tag::ProgramTime, progress.programTime);
    put(out, Tag::TimePaused, progress.timePaused);
    put(out, Tag::Cycles, progress.cycles);
    put(out, Tag::Overruns, progress.overruns);
    for (const scan::Progress::Task& task : progress.tasks) {
        put(out, Tag::TaskDue, task.due);
        put(out, Tag::TaskScans, task.scans);
    }
    if (taskAboutToRun) put(out, Tag::TaskAboutToRun, *taskAboutToRun);
}

void writeBlock(Bytes& out, const CoreChange::Block& block) {
    put(out, Tag::Offset, block.offset);
    putBytes(out, Tag::Data, block.bytes);
}

void writeDeltas(Bytes& out, std::span<const std::uint8_t> deltas) { putBytes(out, Tag::Deltas, deltas); }

void writeGeneration(Bytes& out, Generation generation) {
    put(out, Tag::Generation, generation.number);
    put(out, Tag::Basis, generation.basis);
}

void writeLineage(Bytes& out, const Lineage& lineage) {
    putBytes(out, Tag::Lineage, protocol::FieldWriter::write(lineage));
}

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
            changes.generation = {field->number};
        } else if (field->tag == std::uint64_t(Tag::Basis)) {
            if (!changes.generation || field->number > std::uint64_t(Basis::Carried)) return std::nullopt;
            changes.generation->basis = static_cast<Basis>(field->number);
        } else if (field->tag == std::uint64_t(Tag::Lineage)) {
            if (!protocol::FieldReader::read(field->blob, changes.lineage.emplace())) return std::nullopt;
        } else if (field->tag == std::uint64_t(Tag::Forces)) {
            auto asked = protocol::decode<protocol::ValueRequest>(field->blob);
            if (!asked) return std::nullopt;
            changes.forces = std::move(asked->assignments);
        } else if (field->tag == std::uint64_t(Tag::Core)) {
            changes.cores.emplace_back().core = static_cast<std::uint32_t>(field->number);
        } else if (field->tag <= std::uint64_t(Tag::Deltas)) {
            if (changes.cores.empty() || !readInto(changes.cores.back(), *field)) return std::nullopt;
        }
        in = rest;
    }
    return changes;
}

}  // namespace bumpless::redundancy
