#include "runtime/host/controller.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "runtime/host/application.h"
#include "runtime/host/refusal.h"
#include "runtime/unit/files.h"
#include "runtime/unit/log.h"

namespace bumpless::host {

using protocol::Access;
using protocol::Bytes;

struct Controller::Loaded {
    Loaded(Bytes bytes, vm::Image image, const unit::Settings& settings)
        : file(std::move(bytes)), application(std::move(image), settings) {}

    const Bytes file;
    Application application;
};

Controller::Controller(unit::Folder folder, unit::Settings settings, std::string version)
    : folder_(std::move(folder)), settings_(std::move(settings)), version_(std::move(version)) {
    try {
        resume();
    } catch (const std::exception& error) {
        // The unit must still come up, or nobody could download a good application.
        unit::logError("starting without " + folder_.application() + ": " + error.what());
    }
}

Controller::~Controller() = default;

void Controller::resume() {
    const auto file = unit::readFile(folder_.application());
    if (!file) return;
    auto stopped = unit::load<unit::StoppedCores>(folder_.stoppedCores()).value_or(unit::StoppedCores{});
    current_ = load({file->begin(), file->end()});
    if (stopped.application != current_->application.identity()) stopped.cores.clear();
    current_->application.launch(stopped.cores);
    recordings_.follow(&current_->application);
    unit::logInfo("resumed the stored application");
}

std::shared_ptr<Controller::Loaded> Controller::load(Bytes file) const {
    std::string error;
    auto image = vm::loadImage(file, error);
    if (!image) throw Refusal("the controller refused the application: " + error);
    return std::make_shared<Loaded>(std::move(file), std::move(*image), settings_);
}

void Controller::install(Bytes file) {
    const std::lock_guard changing(changing_);
    // Everything that can fail comes before the old application is touched.
    const auto next = load(std::move(file));
    unit::replaceFile(folder_.application(), {reinterpret_cast<const char*>(next->file.data()), next->file.size()});
    std::remove(folder_.stoppedCores().c_str());

    const auto old = current();
    if (old) old->application.control({scan::RunCommand::Stop, {}});
    next->application.launch({});
    recordings_.follow(&next->application);
    {
        const std::lock_guard lock(currentMutex_);
        current_ = next;
    }
    unit::logInfo("started a downloaded application");
}

std::shared_ptr<Controller::Loaded> Controller::current() const {
    const std::lock_guard lock(currentMutex_);
    return current_;
}

std::shared_ptr<Controller::Loaded> Controller::expect(std::optional<protocol::ApplicationId> identity) const {
    auto loaded = current();
    if (!loaded) throw Refusal("the controller has no application; download one first");
    if (identity && identity != loaded->application.identity()) {
        throw Refusal("the controller now runs another application", Refusal::Code::ApplicationChanged);
    }
    return loaded;
}

protocol::UnitStatus Controller::status() const {
    protocol::UnitStatus status;
    status.name = settings_.name;
    status.role = "active";
    status.systemVersion = version_;
    status.pid = getpid();
    status.bootPid = unit::lockHolder(folder_.bootLock());
    if (const auto loaded = current()) {
        status.applicationId = loaded->application.identity();
        status.cores = loaded->application.status();
    }
    return status;
}

protocol::ImagePart Controller::fetch(const protocol::ImagePart& wanted) const {
    const auto loaded = wanted.offset == 0 ? current() : expect(wanted.application);
    if (!loaded) return {};
    const auto size = static_cast<std::uint32_t>(loaded->file.size());
    if (wanted.offset > size) throw Refusal("the request reaches beyond the application's end");
    const auto first = loaded->file.begin() + wanted.offset;
    return {loaded->application.identity(), size, wanted.offset,
            Bytes(first, first + std::min(protocol::kImagePartSize, size - wanted.offset))};
}

void Controller::control(const protocol::Control& request) {
    const std::lock_guard changing(changing_);
    const auto loaded = expect();
    loaded->application.control(request);

    unit::StoppedCores stopped{loaded->application.identity(), {}};
    std::string states;
    std::uint32_t index = 0;
    for (const auto& core : loaded->application.status()) {
        if (core.state != scan::CoreState::Running) stopped.cores.push_back(index);
        states += (index++ == 0 ? "" : ", ") + core.name + " " + toString(core.state);
    }
    unit::logInfo(states);
    try {
        unit::save(folder_.stoppedCores(), stopped);
    } catch (const std::runtime_error& error) {
        throw Refusal(std::string("done, but a restart of the runtime would forget it: ") + error.what());
    }
}

protocol::Values Controller::read(const Access& request) const {
    return {expect(request.application)->application.read(request.ranges)};
}

void Controller::write(const Access& request) const {
    expect(request.application)->application.write(request.assignments);
}

void Controller::force(const Access& request) const {
    expect(request.application)->application.force(request.assignments);
}

void Controller::release(const Access& request) const {
    expect(request.application)->application.release(request.ranges);
}

void Controller::releaseAll() const { expect()->application.releaseAll(); }

}  // namespace bumpless::host
