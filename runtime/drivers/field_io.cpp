#include "runtime/drivers/field_io.h"

#include "runtime/core/message_error.h"
#include "runtime/drivers/device_connection.h"
#include "runtime/drivers/scada_server.h"

namespace bumpless::io {
namespace {

void requireOwners(const std::vector<Block>& blocks, const bytecode::Image& image) {
    for (const Block& block : blocks) {
        if (block.core >= image.cores.size()) throw MessageError(msg("the I/O map names a core that the image lacks"));
    }
}

}  // namespace

struct FieldIo::Parts {
    Hooks hooks;
    std::deque<DeviceConnection> devices;
    std::optional<ScadaServer> server;
};

FieldIo::FieldIo(std::span<const std::uint8_t> plan, const bytecode::Image& image, Hooks hooks)
    : parts_(std::make_unique<Parts>()) {
    parts_->hooks = std::move(hooks);
    auto decoded = decodePlan(plan);
    if (!decoded) throw MessageError(msg("the I/O map of the image is damaged, or of a newer format"));
    for (Device& device : decoded->devices) {
        requireOwners(device.blocks, image);
        parts_->devices.emplace_back(std::move(device), image.cores.size(), parts_->hooks);
    }
    if (decoded->server) {
        requireOwners(decoded->server->blocks, image);
        parts_->server.emplace(std::move(*decoded->server), image, parts_->hooks);
    }
}

FieldIo::~FieldIo() {
    for (DeviceConnection& device : parts_->devices) device.beginToQuit();
}

void FieldIo::readInputs(std::uint32_t core, std::span<std::uint8_t> inputs) {
    for (DeviceConnection& device : parts_->devices) device.readInputs(core, inputs);
}

void FieldIo::sendOutputs(std::uint32_t core, std::uint32_t task, std::span<const std::uint8_t> outputs) {
    for (DeviceConnection& device : parts_->devices) device.sendOutputs(core, task, outputs);
}

void FieldIo::sendSafeOutputs(std::uint32_t core) {
    for (DeviceConnection& device : parts_->devices) device.sendSafeOutputs(core);
}

void FieldIo::setActive(bool active) {
    for (DeviceConnection& device : parts_->devices) device.setActive(active);
    if (parts_->server) parts_->server->setActive(active);
}

void FieldIo::probe() {
    for (DeviceConnection& device : parts_->devices) device.probe();
}

void FieldIo::abortPending() {
    for (DeviceConnection& device : parts_->devices) device.abortPending();
}

FieldIo::Reach FieldIo::reach() const {
    Reach reach;
    for (const DeviceConnection& device : parts_->devices) device.addTo(reach);
    return reach;
}

void FieldIo::failSafe(std::chrono::nanoseconds limit) {
    for (DeviceConnection& device : parts_->devices) device.failSafe();
    drain(limit);
}

bool FieldIo::drain(std::chrono::nanoseconds limit) {
    const std::int64_t deadline = os::monotonicNow() + limit.count();
    while (!std::ranges::all_of(parts_->devices, &DeviceConnection::drained)) {
        if (os::monotonicNow() >= deadline) return false;
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
    return true;
}

std::vector<Health> FieldIo::health() const {
    std::vector<Health> all;
    for (const DeviceConnection& device : parts_->devices) all.push_back(device.health());
    if (parts_->server) all.push_back(parts_->server->health());
    return all;
}

}  // namespace bumpless::io
