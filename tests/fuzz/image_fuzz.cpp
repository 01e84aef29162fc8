// An input that begins as an image file is loaded as one, with its checksum put right. Any other steers the
// generator of bytecode, since few changes to a file get past the verifier. What is accepted runs on both engines.

#include "runtime/core/bytecode/scalars.h"
#include "tests/fuzz/target.h"
#include "tests/support/engines/comparison.h"
#include "tests/support/engines/random_bytecode.h"

namespace bumpless::test {
namespace {

constexpr std::size_t kChecksumAt = 12, kBodyAt = 20;
// Larger ones would only be slower.
constexpr std::size_t kMostMemory = 1 << 18, kMostTasks = 4;
constexpr std::uint64_t kBudget = 300;

void run(const bytecode::Image& image) {
    for (const bytecode::Core& core : image.cores) {
        if (core.memorySize > kMostMemory || core.tasks.size() > kMostTasks) continue;
        std::vector<std::uint8_t> memory = core.initial, shared = image.shared;
        memory.resize(core.memorySize);
        const bytecode::Machine machine{&core, memory.data(), shared.data(), nullptr, kBudget};
        bytecode::run(machine, core.precycle);
        for (const bytecode::Task& task : core.tasks) bytecode::run(machine, task.routine);
        bytecode::run(machine, core.postcycle);

        const std::string difference =
            compareEngines(core, {.scans = 2, .budget = kBudget, .againstBytecode = false}).difference;
        require(difference.empty(), difference.c_str());
    }
}

}  // namespace

void fuzz(std::span<const std::uint8_t> input) {
    if (input.size() < kBodyAt || !asText(input).starts_with("BUMPLESS"))
        return run(randomBytecode(input.empty() ? 0 : input.back(), input));
    std::vector<std::uint8_t> file(input.begin(), input.end());
    bytecode::store(&file[kChecksumAt], bytecode::checksum(input.subspan(kBodyAt)));
    Message error;
    const std::optional<bytecode::Image> image = bytecode::loadImage(file, error);
    require(image.has_value() == error.empty(), "an image is refused with a reason, or accepted without one");
    if (image) run(*image);
}

}  // namespace bumpless::test
