#pragma once

#include "runtime/core/state/retained.h"
#include "runtime/firmware/application.h"

namespace bumpless::firmware {

/// RETAIN data in backup RAM. Its two halves are written in turn, so a power cut leaves one of them whole.
class RetainStore {
public:
    RetainStore();

    static Problem obstacleTo(const bytecode::Image& image);

    const state::RetainedData& data() const { return data_; }
    void save(Application& application);
    void clear();

private:
    void write();

    state::RetainedData data_;
};

}  // namespace bumpless::firmware
