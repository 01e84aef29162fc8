#pragma once

#include "monitor/historian/archive/records.h"
#include "runtime/core/message.h"

namespace bumpless::trends {

/// Where the writer gets its records.
class Source {
public:
    struct Delivery {
        std::vector<Batch> batches;  ///< Equal layouts should be the same object.
        std::vector<Mark> marks;
        Message problem;  ///< Why records or variables are missing just now, if they are.
    };

    virtual ~Source() = default;

    /// How often to poll. It is shorter than the archiver's second, so the writer rightly outranks the archiver.
    virtual Time pollPeriod() const = 0;

    /// What is new since the record at `after`. `recording` is the same whenever the same archive is written.
    virtual Delivery poll(const std::string& recording, Time after) = 0;
};

}  // namespace bumpless::trends
