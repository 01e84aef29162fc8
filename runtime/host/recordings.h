#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "runtime/state/recording.h"

namespace bumpless::host {

class Application;

/// A unit's recordings. They outlive connections and applications, so a recorder that comes back finds what it
/// missed. Any thread may call; a bad request throws Refusal.
class Recordings {
public:
    ~Recordings();

    /// Samples `application` from now on; it must last until the next call. See state::Recording::follow.
    void follow(Application* application, const state::Relocation& relocate = {});

    void open(const protocol::Recording& wanted);
    protocol::Records fetch(const protocol::RecordsWanted& wanted);

private:
    void setSampling(state::Recording& entry, bool on);
    void dropIdle(scan::Nanos longerThan, const std::function<bool()>& needed);

    std::mutex mutex_;
    Application* application_ = nullptr;
    std::map<std::string, std::unique_ptr<state::Recording>> entries_;
};

}  // namespace bumpless::host
