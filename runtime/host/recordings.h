#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "runtime/protocol/messages.h"

namespace bumpless::host {

class Application;

/// A unit's recordings. They outlive connections and applications, so a recorder that comes back finds what it
/// missed. Any thread may call; a bad request throws Refusal.
class Recordings {
public:
    /// Where a variable lies in the next application; nothing if it does not keep its type and core.
    using Relocation = std::function<std::optional<protocol::Range>(const protocol::Range&)>;

    Recordings();
    ~Recordings();

    /// Samples `application` from now on; it must last until the next call. A recording goes on if the image is the
    /// same, or if `relocate` finds all of its variables. Otherwise it ends, and its records can still be fetched.
    void follow(Application* application, const Relocation& relocate = {});

    void open(const protocol::Recording& wanted);
    protocol::Records fetch(const protocol::RecordsWanted& wanted);

private:
    struct Track;
    struct Entry;

    void setSampling(Entry& entry, bool on);
    void dropIdle(scan::Nanos longerThan, const std::function<bool()>& needed);

    std::mutex mutex_;
    Application* application_ = nullptr;
    std::map<std::string, std::unique_ptr<Entry>> entries_;
};

}  // namespace bumpless::host
