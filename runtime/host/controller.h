#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "runtime/host/recordings.h"
#include "runtime/protocol/messages.h"
#include "runtime/unit/folder.h"

namespace bumpless::host {

/// What a unit does for its clients, from any thread: it holds the current application, replaces it,
/// and remembers it for the next start. A bad request throws Refusal.
class Controller {
public:
    /// Resumes the stored application, if there is one.
    Controller(unit::Folder folder, unit::Settings settings, std::string version);
    ~Controller();

    protocol::UnitStatus status() const;
    void install(protocol::Bytes file);
    protocol::ImagePart fetch(const protocol::ImagePart& wanted) const;
    void control(const protocol::Control& request);

    protocol::Values read(const protocol::Access& request) const;
    void write(const protocol::Access& request) const;
    void force(const protocol::Access& request) const;
    void release(const protocol::Access& request) const;
    void releaseAll() const;

    Recordings& recordings() { return recordings_; }

private:
    struct Loaded;

    void resume();
    std::shared_ptr<Loaded> load(protocol::Bytes file) const;
    std::shared_ptr<Loaded> current() const;
    std::shared_ptr<Loaded> expect(std::optional<protocol::ApplicationId> identity = {}) const;

    const unit::Folder folder_;
    const unit::Settings settings_;
    const std::string version_;
    std::mutex changing_;  // downloads and run commands take turns
    mutable std::mutex currentMutex_;
    std::shared_ptr<Loaded> current_;
    Recordings recordings_;  // after current_, so that it lets go of the application first
};

}  // namespace bumpless::host
