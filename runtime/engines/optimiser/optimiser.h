#pragma once

#include <map>

#include "runtime/engines/optimiser/survey.h"

namespace bumpless::optimiser {

/// Turns a verified core's bytecode into what both engines run, so that they agree on every byte of memory and count
/// the same loop passes and calls. Every variable is stored when the bytecode stores it; only temporaries are not.
class Optimiser {
public:
    explicit Optimiser(const bytecode::Core& core);

    /// The next of the routines that tasks reach, callees first.
    std::optional<Routine> next();

    /// Once all routines have been taken: how many loop passes and calls may go by between two looks at the watchdog.
    std::uint32_t ticksPerPoll() const;

    const Survey& survey() const { return survey_; }

private:
    struct Summary {
        std::uint64_t work = 0;  ///< the most that the routine and its callees do without a tick
        Operand written;         ///< covers all that they change outside the routine's instance
    };

    void inlineCalls(Routine& routine);
    void summarise(const Routine& routine);

    const bytecode::Core& core_;
    const Survey survey_;
    std::uint32_t next_ = 0;
    std::map<std::uint32_t, Routine> small_;
    std::size_t growthLeft_;
    std::vector<Summary> summaries_;
};

/// The last step, after any of an engine's own: makes jump tables, and has Values share their numbers.
void finish(Routine& routine);

}  // namespace bumpless::optimiser
