#include "tests/support/stations/pair_rig.h"

#include <csignal>

#include "runtime/linux/os/files.h"
#include "tests/support/waiting.h"

namespace bumpless::test {

PairRig::PairRig(std::uint32_t heartbeatMs) {
    station.stop();
    for (const char* name : {"A", "B"}) edit(name, [&](unit::Settings& each) { each.pair->heartbeatMs = heartbeatMs; });
    station.start();
}

PairRig::~PairRig() {
    for (const auto& [name, boot] : bootPrograms_) {
        boot->terminate();
        boot->waitForFinished();
    }
}

void PairRig::run(const Program& program) {
    client.download(program.image());
    settle();
}

void PairRig::settle() {
    std::tie(active, standby) = awaitRedundancy(client);
    if (!plant.awaitMore(3)) throw std::runtime_error("the plant gets no signals");
}

void PairRig::awaitActive(const std::string& name) {
    await("unit " + name + " to control", [&] {
        const protocol::UnitStatus status = client.status();
        return status.inControl() && status.name == name;
    });
}

unit::Folder PairRig::folderOf(const std::string& name) const { return {station.folder().toStdString() + "/" + name}; }

void PairRig::edit(const std::string& name, const std::function<void(unit::Settings&)>& change) const {
    auto settings = unit::load<unit::Settings>(folderOf(name).settings()).value();
    change(settings);
    unit::save(folderOf(name).settings(), settings);
}

client::Target PairRig::only(const std::string& name) const {
    return station.target().only({unit::load<Address>(folderOf(name).endpoint()).value_or(Address{})});
}

void PairRig::killUnit(const protocol::UnitStatus& unit) const {
    kill(unit.bootPid, SIGKILL);
    kill(unit.pid, SIGKILL);
    const unit::Folder folder = folderOf(unit.name);
    await("the unit to end",
          [&] { return os::lockHolder(folder.runtimeLock()) == 0 && os::lockHolder(folder.bootLock()) == 0; });
}

protocol::UnitStatus PairRig::powerUp(const std::string& name, const QString& programs) {
    auto& boot = bootPrograms_[name];
    if (boot) boot->waitForFinished();
    boot = std::make_unique<QProcess>();
    boot->setStandardErrorFile(folderOf(name).log().c_str(), QIODevice::Append);
    boot->start(programs + "/bumpless-boot", {folderOf(name).path.c_str()});
    protocol::UnitStatus status;
    await("unit " + name + " to answer", [&] {
        try {
            return (status = client::Client(only(name)).status()).bootPid != 0;
        } catch (const client::Error&) {
            return false;
        }
    });
    return status;
}

}  // namespace bumpless::test
