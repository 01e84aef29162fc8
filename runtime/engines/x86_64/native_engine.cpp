#include "runtime/engines/x86_64/native_engine.h"

#include <sys/mman.h>

#include <cstddef>
#include <cstring>
#include <system_error>

#include "runtime/core/message_error.h"
#include "runtime/engines/optimiser/fuel.h"
#include "runtime/engines/optimiser/marker.h"
#include "runtime/engines/optimiser/optimiser.h"
#include "runtime/engines/x86_64/lengths.h"
#include "runtime/engines/x86_64/selects.h"
#include "runtime/engines/x86_64/translator.h"

namespace bumpless::native {
namespace {

using namespace x86;

/// Machine code in pages that are first writable and then executable, and never both.
class CodePages {
public:
    explicit CodePages(std::span<const std::uint8_t> code) : size_(code.size()) {
        start_ = mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (start_ == MAP_FAILED) throw SystemError(errno, msg("no memory for native code"));
        std::memcpy(start_, code.data(), size_);
        if (mprotect(start_, size_, PROT_READ | PROT_EXEC) == 0) return;
        const int error = errno;
        munmap(start_, size_);
        throw SystemError(error, msg("the system does not allow executable memory"));
    }
    CodePages(const CodePages&) = delete;
    ~CodePages() { munmap(start_, size_); }

    std::uint8_t* start() const { return static_cast<std::uint8_t*>(start_); }

private:
    void* start_;
    std::size_t size_;
};

class NativeEngine;

/// One run. The code finds it through the workspace.
struct Context {
    optimiser::Fuel fuel;
    const std::uintptr_t* stack;  ///< before the call of the task's routine
    const NativeEngine* engine;
    bytecode::Fault fault;
};

/// AsmJit is not built for exceptions to pass through it, so the first error waits here.
struct FirstError final : asmjit::ErrorHandler {
    void handleError(asmjit::Error, const char* text, asmjit::BaseEmitter*) override {
        if (message.empty()) message = Message::verbatim(text);
    }
    Message message;
};

class NativeEngine final : public bytecode::Engine {
public:
    NativeEngine(const bytecode::Core& core, bytecode::Tracking tracking)
        : core_(core), workspace_(core), context_(qword_ptr(kMemory, std::int32_t(workspace_.reserve()))) {
        asmjit::CodeHolder holder;
        FirstError error;
        holder.init(asmjit::Environment::host());
        holder.setErrorHandler(&error);
        Assembler as(&holder);
        as.addEncodingOptions(asmjit::EncodingOptions::kOptimizedAlign);
        Linkage linkage{.routines = std::vector<asmjit::Label>(core.routines.size()),
                        .fault = as.newLabel(),
                        .refuel = as.newLabel()};
        emitEntry(as, linkage);

        optimiser::Optimiser optimiser(core);
        std::optional<optimiser::Marker> marker;
        if (tracking == bytecode::Tracking::On) marker.emplace(core, workspace_);
        entries_.resize(core.routines.size());
        while (std::optional<Routine> routine = optimiser.next()) {
            trackLengths(*routine, optimiser.survey());
            makeSelects(*routine);
            optimiser::finish(*routine);
            if (marker) marker->addMarks(*routine);
            as.align(asmjit::AlignMode::kCode, 16);
            entries_[routine->index] = std::uint32_t(as.offset());
            as.bind(linkage.routines[routine->index] = as.newLabel());
            Translator(as, workspace_, linkage, *routine).translate();
            if (as.offset() > kMostCode) throw MessageError(msg("the native code would exceed 256 MiB"));
        }
        if (marker) cardPlan_ = marker->plan();
        ticksPerPoll_ = optimiser.ticksPerPoll();
        emitRefuel(as, linkage);
        if (error.message.empty() && (holder.hasUnresolvedLinks() || holder.hasRelocEntries()))
            error.message = msg("the code is not complete");
        if (!error.message.empty()) throw MessageError(msg("the translation failed: %1", error.message));
        calls_ = std::move(linkage.calls);
        pages_.emplace(std::span(as.bufferData(), as.offset()));
    }

    std::vector<std::uint8_t> newMemory() const override { return workspace_.newMemory(); }

    // The sanitizer looks for a type's signature in front of a function that is called through a pointer.
#ifdef __clang__
    [[clang::no_sanitize("function")]]
#endif
    bytecode::Fault run(const bytecode::Machine& machine, std::uint32_t routine) const override {
        Context context{{machine.abort, machine.budget, ticksPerPoll_}, nullptr, this, {}};
        using Entry = void (*)(Context*, std::uint8_t* memory, const std::uint8_t* routine, std::int32_t fuel);
        reinterpret_cast<Entry>(pages_->start())(&context, machine.memory, pages_->start() + entries_[routine],
                                                 context.fuel.take());
        return context.fault;
    }

private:
    static constexpr std::size_t kMostCode = 256 << 20;

    /// The way in, and the way out, which a fault takes from any depth.
    void emitEntry(Assembler& as, const Linkage& linkage) const {
        const std::array saved{rbx, rbp, r12, r13, r14, r15};
        const asmjit::Label leave = as.newLabel();
        for (const Gp& each : saved) as.push(each);
        as.mov(kMemory, rsi);
        as.mov(kInstance, rsi);
        as.mov(kFuel, ecx);
        as.mov(context_, rdi);
        as.mov(qword_ptr(rdi, offsetof(Context, stack)), rsp);
        as.call(rdx);
        as.bind(leave);
        for (auto each = saved.rbegin(); each != saved.rend(); ++each) as.pop(*each);
        as.ret();

        as.bind(linkage.fault);
        as.mov(rdi, context_);
        as.mov(rcx, rsp);
        as.mov(rax, asmjit::imm(&noteFault));
        as.call(rax);
        as.mov(rdi, context_);
        as.mov(rsp, qword_ptr(rdi, offsetof(Context, stack)));
        as.jmp(leave);
    }

    /// Fuel::take() and a tick, without the cost of saving registers.
    void emitRefuel(Assembler& as, const Linkage& linkage) const {
        const asmjit::Label allowed = as.newLabel(), done = as.newLabel();
        const Mem budget = qword_ptr(rax, offsetof(Context, fuel.budget));
        as.bind(linkage.refuel);
        as.mov(rax, context_);
        as.mov(rcx, qword_ptr(rax, offsetof(Context, fuel.abort)));
        as.xor_(kFuel, kFuel);
        as.test(rcx, rcx);
        as.jz(allowed);
        as.cmp(byte_ptr(rcx), 0);
        as.jne(done);
        as.bind(allowed);
        as.mov(kFuel, ticksPerPoll_);
        as.cmp(kFuel.r64(), budget);
        as.cmova(kFuel.r64(), budget);
        as.sub(budget, kFuel.r64());
        as.bind(done);
        as.sub(kFuel, 1);
        as.ret();
    }

    /// Each call has left two words on the stack: its return address, and above it the caller's instance.
    static void noteFault(Context* context, std::uint32_t kind, std::uint32_t pc, const std::uintptr_t* stack) {
        const NativeEngine& engine = *context->engine;
        // A fault in a library block is reported where the project calls it.
        for (; stack + 1 < context->stack && !engine.core_.lineAt(pc); stack += 2) {
            const std::uintptr_t offset = *stack - reinterpret_cast<std::uintptr_t>(engine.pages_->start());
            pc = std::ranges::lower_bound(engine.calls_, offset, {}, &CallSite::end)->pc;
        }
        context->fault = {bytecode::FaultKind(kind), pc};
    }

    const bytecode::Core& core_;
    optimiser::Workspace workspace_;
    const Mem context_;
    std::vector<std::uint32_t> entries_;
    std::vector<CallSite> calls_;
    std::uint32_t ticksPerPoll_ = 1;
    std::optional<CodePages> pages_;
};

}  // namespace

std::unique_ptr<bytecode::Engine> translate(const bytecode::Core& core, bytecode::Tracking tracking) {
    if (asmjit::Arch::kHost != asmjit::Arch::kX64) throw MessageError(msg("native code needs an x86-64 processor"));
    return std::make_unique<NativeEngine>(core, tracking);
}

}  // namespace bumpless::native
