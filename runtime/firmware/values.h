#pragma once

#include "runtime/core/state/values.h"

namespace bumpless::firmware {

/// The variables of the application that the board's processors scan.
class Values final : public state::Values {
public:
    explicit Values(const state::Cores& cores);

    state::Forces forces() const override { return forces_; }
    Refused look(std::size_t core, const Job& job) override;

private:
    void keepForces(state::Forces forces) override { forces_ = std::move(forces); }
    std::optional<std::uint64_t> scansOf(std::size_t core) override;
    Nanos pause() override;

    const state::Cores& cores_;
    state::Forces forces_;
};

}  // namespace bumpless::firmware
