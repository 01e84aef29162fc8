#include "runtime/engines/x86_64/registers.h"

#include <algorithm>
#include <span>
#include <utility>

namespace bumpless::native {
namespace {

using Id = Registers::Id;
using optimiser::Space;

constexpr Id kFirstReal = 16, kFirstUpperReal = 24;
// A loop's residents take theirs from the front. The rest must do for any one instruction.
constexpr Id kGeneral[] = {14, 13, 12, 11, 10, 9, 8, 7, 6};
constexpr Id kReal[] = {17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
constexpr std::size_t kMostGeneralResidents = 5, kMostRealResidents = 7;
constexpr std::size_t kMostEntries = 32;

bool holdsReal(Id id) { return id >= kFirstReal; }
bool survivesCall(Id id) { return id >= 12 && id < kFirstReal; }
x86::Gp general(Id id) { return x86::gpq(id); }
x86::Xmm real(Id id) { return x86::xmm(id - kFirstReal); }
x86::Reg registerOf(Id id) { return holdsReal(id) ? x86::Reg(real(id)) : x86::Reg(general(id)); }
Id idOf(const x86::Reg& reg) { return Id(reg.id() + (reg.isXmm() ? kFirstReal : 0)); }

}  // namespace

x86::Gp sized(const x86::Gp& reg, std::uint32_t size) {
    if (size == 1) return reg.r8();
    if (size == 2) return reg.r16();
    return size == 4 ? x86::Gp(reg.r32()) : x86::Gp(reg.r64());
}

x86::Mem Registers::home(const Operand& operand, std::int32_t offset) {
    const auto at = std::int32_t(workspace_.slotOf(operand) & ~bytecode::kInInstance);
    return x86::ptr(operand.space == Space::Instance ? kInstance : kMemory, at + offset,
                    operand.isBlock ? 0 : operand.size);
}

void Registers::store(x86::Mem to, const x86::Reg& reg, std::uint32_t size) {
    to.setSize(size);
    if (reg.isXmm()) {
        as_.emit(size == 4 ? x86::Inst::kIdMovss : x86::Inst::kIdMovsd, to, reg);
    } else {
        as_.mov(to, sized(reg.as<x86::Gp>(), size));
    }
}

void Registers::load(const x86::Reg& reg, x86::Mem from, std::uint32_t size) {
    from.setSize(size);
    if (reg.isXmm()) {
        as_.emit(size == 4 ? x86::Inst::kIdMovss : x86::Inst::kIdMovsd, reg, from);
    } else {
        as_.emit(size < 4 ? x86::Inst::kIdMovzx : x86::Inst::kIdMov, wide(reg.as<x86::Gp>(), size), from);
    }
}

const Registers::Entry* Registers::find(const Operand& operand, std::optional<bool> isReal, bool asTruth) const {
    const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) {
        return entry.operand.is(operand) && entry.asTruth == asTruth && (!isReal || holdsReal(entry.id) == *isReal);
    });
    return found == entries_.end() ? nullptr : &*found;
}

std::optional<Id> Registers::residenceOf(const Operand& operand) const {
    for (const Entry& resident : residents_) {
        if (resident.operand.is(operand)) return resident.id;
    }
    return std::nullopt;
}

Id Registers::lock(Id id) {
    locked_ |= 1U << id;
    lastUse_[id] = ++clock_;
    return id;
}

void Registers::save(Entry& entry) {
    if (entry.unsaved) store(home(entry.operand), registerOf(entry.id), entry.operand.size);
    entry.unsaved = false;
}

void Registers::vacate(Id id) {
    for (Entry& entry : entries_) {
        if (entry.id == id) save(entry);
    }
    std::erase_if(entries_, [&](const Entry& entry) { return entry.id == id; });
}

void Registers::remember(const Entry& entry) {
    if (entries_.size() >= kMostEntries) {
        save(entries_.front());
        entries_.erase(entries_.begin());
    }
    entries_.push_back(entry);
}

Id Registers::allocate(const Operand& operand, bool isReal) {
    std::optional<Id> best = residenceOf(operand);
    if (!best || holdsReal(*best) != isReal || isLocked(*best)) {
        std::uint32_t barred = locked_, used = 0, unsaved = 0;
        for (const Entry& resident : residents_) barred |= 1U << resident.id;
        for (const Entry& entry : entries_) (entry.unsaved ? unsaved : used) |= 1U << entry.id;
        const auto cost = [&](Id id) {
            return std::pair(unsaved >> id & 1, (used | unsaved) >> id & 1 ? lastUse_[id] + 1 : 0);
        };
        best.reset();
        for (const Id id : isReal ? std::span<const Id>(kReal) : std::span<const Id>(kGeneral)) {
            if ((barred >> id & 1) == 0 && (!best || cost(id) < cost(*best))) best = id;
        }
    }
    vacate(best.value());
    return lock(*best);
}

void Registers::transfer(Id to, Id from, std::uint32_t size) {
    const auto across = size == 8 ? x86::Inst::kIdMovq : x86::Inst::kIdMovd;
    if (to == from) return;
    if (holdsReal(to)) {
        holdsReal(from) ? as_.movaps(real(to), real(from)) : as_.emit(across, real(to), wide(general(from), size));
    } else {
        holdsReal(from) ? as_.emit(across, wide(general(to), size), real(from))
                        : as_.mov(wide(general(to), size), wide(general(from), size));
    }
}

void Registers::fill(Id id, const Operand& operand) {
    const Entry* entry = find(operand, holdsReal(id));
    if (entry || (entry = find(operand, std::nullopt))) {
        transfer(id, entry->id, operand.size);
    } else if (operand.isConstant() && !holdsReal(id)) {
        as_.mov(sized(general(id), operand.at > UINT32_MAX ? 8 : 4), operand.at);
    } else {
        load(registerOf(id), home(operand), operand.size);
    }
}

Id Registers::fetch(const Operand& operand, bool isReal) {
    if (const Entry* entry = find(operand, isReal)) return lock(entry->id);
    const Id id = allocate(operand, isReal);
    fill(id, operand);
    remember({operand, id});
    return id;
}

x86::Gp Registers::read(const Operand& operand) { return general(fetch(operand, false)); }

x86::Xmm Registers::readReal(const Operand& operand) { return real(fetch(operand, true)); }

x86::Reg Registers::readEither(const Operand& operand, bool prefersReal) {
    const Entry* entry = find(operand, std::nullopt);
    return registerOf(entry ? lock(entry->id) : fetch(operand, prefersReal && operand.size >= 4));
}

x86::Gp Registers::truth(const Operand& operand) {
    if (operand.isConstant()) return read(optimiser::constant(operand.at != 0 ? 1 : 0, 1));
    if (operand.isTruth) return read(operand);
    if (const Entry* entry = find(operand, false, true)) return general(lock(entry->id));
    const Id id = allocate({}, false);
    const Entry* plain = find(operand, false);
    as_.xor_(general(id).r32(), general(id).r32());
    plain ? as_.test(general(plain->id).r32(), general(plain->id).r32()) : as_.cmp(home(operand), 0);
    as_.setne(general(id).r8());
    remember({operand, id, true});
    return general(id);
}

asmjit::Operand Registers::source(const Operand& operand) {
    if (operand.isConstant() && std::in_range<std::int32_t>(operand.number())) return asmjit::imm(operand.number());
    if (find(operand, std::nullopt) || isResident(operand)) return sized(read(operand), operand.size);
    return home(operand);
}

asmjit::Operand Registers::realSource(const Operand& operand) {
    if (find(operand, std::nullopt) || isResident(operand)) return readReal(operand);
    return home(operand);
}

x86::Gp Registers::fresh(const Operand& out) { return general(allocate(out, false)); }

x86::Xmm Registers::freshReal(const Operand& out) { return real(allocate(out, true)); }

Id Registers::duplicate(const Operand& from, const Operand& out, bool isReal) {
    if (const Entry* entry = find(from, isReal); entry && !isLocked(entry->id)) {
        const Id id = entry->id;
        const auto isDone = [&](const Entry& each) {
            return each.id != id || each.operand.is(out) || (from.isLast && each.operand.is(from));
        };
        const bool isReserved = std::ranges::count(residents_, id, &Entry::id) > 0;
        if (isReserved ? residenceOf(out) == id : std::ranges::all_of(entries_, isDone)) {
            if (from.isLast) forget(from);
            vacate(id);
            return lock(id);
        }
        lock(id);
    }
    const Id id = allocate(out, isReal);
    fill(id, from);
    return id;
}

x86::Gp Registers::copy(const Operand& from, const Operand& out) { return general(duplicate(from, out, false)); }

x86::Xmm Registers::copyReal(const Operand& from, const Operand& out) { return real(duplicate(from, out, true)); }

void Registers::define(const Instruction& instruction, const x86::Reg& reg) {
    const Operand& out = instruction.out;
    forgetLastUses(instruction);
    forget(out);
    if (out.isLast) return;
    if (out.isStored()) store(home(out), reg, out.size);
    adopt(out, reg);
}

void Registers::adopt(const Operand& out, const x86::Reg& reg) {
    const Id id = residenceOf(out).value_or(idOf(reg));
    if (id != idOf(reg)) {
        vacate(id);
        transfer(id, idOf(reg), out.size);
    }
    remember({out, id, false, out.isValue()});
}

void Registers::forget(const Operand& written) {
    std::erase_if(entries_, [&](const Entry& entry) { return bases_.mayOverlap(entry.operand, written); });
}

void Registers::forgetLastUses(const Instruction& instruction) {
    for (const Operand& operand : instruction.in) {
        if (operand.isLast) forget(operand);
    }
}

void Registers::prepareCall() {
    for (Entry& entry : entries_) save(entry);
    std::erase_if(entries_, [](const Entry& entry) { return !survivesCall(entry.id); });
}

void Registers::vacateUpperReals() {
    for (Id id = kFirstUpperReal; id < lastUse_.size(); ++id) vacate(id);
}

void Registers::keepCommon(Contents& contents, const Contents& others) {
    std::erase_if(contents, [&](const Entry& entry) {
        return entry.operand.isValue() || std::ranges::none_of(others, [&](const Entry& other) {
                   return other.id == entry.id && other.asTruth == entry.asTruth && other.operand.is(entry.operand);
               });
    });
}

void Registers::beginLoop(const std::vector<Resident>& residents) {
    std::size_t generals = 0, reals = 0;
    for (const auto& [operand, isReal] : residents) {
        if (isReal && reals < kMostRealResidents) residents_.push_back({operand, kReal[reals++]});
        if (!isReal && generals < kMostGeneralResidents) residents_.push_back({operand, kGeneral[generals++]});
    }
    reloadResidents();
    entries_ = residents_;
}

void Registers::reloadResidents() {
    for (const Entry& resident : residents_) {
        const auto isInPlace = [&](const Entry& entry) {
            return entry.id == resident.id && !entry.asTruth && entry.operand.is(resident.operand);
        };
        if (std::ranges::any_of(entries_, isInPlace)) continue;
        vacate(resident.id);
        fill(resident.id, resident.operand);
        remember(resident);
    }
}

}  // namespace bumpless::native
