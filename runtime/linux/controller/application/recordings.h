#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <string>

#include "runtime/core/state/recording.h"

namespace bumpless::controller {

class Application;

/// A unit's recordings. They outlive connections and applications, so a recorder that comes back finds what it
/// missed. Any thread may call; a bad request throws Refusal.
class Recordings {
public:
    ~Recordings();

    /// Samples `application` from now on; it must last until the next call. See state::Recording::follow.
    void follow(Application* application, const state::Relocation& relocate = {});

    /// Where there is no room, recordings of an account that has more than `user` would give way.
    void open(const protocol::Recording& wanted, const std::string& user);
    protocol::Records fetch(const protocol::RecordsWanted& wanted);

private:
    struct Entry : state::Recording {
        using Recording::Recording;
        std::string user;
    };
    using Entries = std::map<std::string, Entry>;

    void setSampling(state::Recording& entry, bool on);
    void drop(Entries::iterator entry);
    bool dropOfGreediest(const protocol::Recording& wanted, const std::string& user);
    void dropIdle(Nanos longerThan, const std::function<bool()>& needed);

    std::mutex mutex_;
    Application* application_ = nullptr;
    Entries entries_;
};

}  // namespace bumpless::controller
