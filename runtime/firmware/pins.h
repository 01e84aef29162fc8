#pragma once

#include "runtime/core/scan/core.h"

namespace bumpless::firmware {

/// Joins one core's %I and %Q to the board's inputs and outputs. An output is on while either core has it on.
class Pins final : public scan::Surroundings {
public:
    Pins(unsigned core, const bytecode::Core& code);

    static void switchOff(unsigned core);

private:
    void readInputs(std::span<std::uint8_t> inputs) override;
    void programWillRun(std::uint32_t) override {}
    void programRan() override {}
    void sendOutputs(std::uint32_t task, std::span<const std::uint8_t> outputs) override;

    const unsigned core_;
    const std::uint32_t copies_;
};

}  // namespace bumpless::firmware
