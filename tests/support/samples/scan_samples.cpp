#include "tests/support/samples/scan_samples.h"

#include <initializer_list>
#include <stdexcept>

#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::test {
namespace {

using bytecode::Op;
using bytecode::Scalar;

constexpr std::uint32_t kDiffers = kTornFlag + 1, kOne = kTornFlag + 4, kMemorySize = kOne + 4;

void add(bytecode::Core& core, bytecode::Head head, std::initializer_list<std::uint32_t> operands) {
    core.code.push_back(head.encode());
    core.code.insert(core.code.end(), operands);
}

std::uint32_t endRoutine(bytecode::Core& core) {
    add(core, {Op::Return}, {});
    const bytecode::Range previous = core.routines.empty() ? bytecode::Range{} : core.routines.back().code;
    const std::uint32_t begin = previous.offset + previous.size;
    core.routines.push_back({"", {begin, static_cast<std::uint32_t>(core.code.size()) - begin}});
    return core.routines.size() - 1;
}

}  // namespace

bytecode::Image ringImage(std::uint32_t cores, std::int64_t intervalNs) {
    bytecode::Image image;
    image.shared.resize(cores * kSectorSize);
    for (std::uint32_t index = 0; index < cores; ++index) {
        bytecode::Core& core = image.cores.emplace_back();
        core.name = "Core" + std::to_string(index);
        core.memorySize = core.writableSize = kMemorySize;
        core.initial.resize(kMemorySize);
        core.initial[kOne] = 1;
        add(core, {Op::SharedIn}, {kOtherSector, kSectorSize, (index + 1) % cores * kSectorSize});
        core.precycle = endRoutine(core);
        add(core, {Op::SharedOut}, {kOwnSector, kSectorSize, index * kSectorSize});
        core.postcycle = endRoutine(core);
        for (std::uint32_t at = 0; at < kSectorSize; at += 4) {
            add(core, {Op::Add, Scalar::U32}, {kOwnSector + at, kOwnSector + at, kOne});
            add(core, {Op::NotEqual, Scalar::U32}, {kDiffers, kOtherSector, kOtherSector + at});
            add(core, {Op::Or, Scalar::Bool}, {kTornFlag, kTornFlag, kDiffers});
        }
        core.tasks.push_back({"Task", intervalNs, 60'000'000'000, 1, endRoutine(core)});
    }
    Message error;
    const auto verified = bytecode::loadImage(bytecode::saveImage(image), error);
    if (!verified) throw std::runtime_error(error.english());
    return *verified;
}

}  // namespace bumpless::test
