#pragma once

#include <QTemporaryDir>

#include "app/local_station/guest/settings.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"

namespace bumpless::test {

/// A station of guests in a temporary folder. It is created but not started, so that it can be set up first.
class GuestStation {
public:
    explicit GuestStation(station::Kind kind);
    ~GuestStation();

    /// Its name has what QEMU's options and XML must escape.
    std::string folder() const { return beside("line 1,<&'>"); }
    std::string beside(const std::string& name) const { return root_.filePath(name.c_str()).toStdString(); }
    unit::Folder unit(const std::string& name) const { return {folder() + "/" + name}; }
    client::Target target() const { return client::Target::fromStation(folder()); }

    /// Replaces the unit's guest.json.
    void configure(const std::string& name, const std::string& json) const;
    void setHeartbeat(std::uint32_t periodMs, std::uint32_t missed) const;
    /// Throws what station::start throws.
    void start() const;
    /// Ends the unit's QEMU at once, as a power cut would.
    void kill(const std::string& name) const;
    /// Runs `bumpless ARGUMENTS --to FOLDER`.
    CommandResult run(const QStringList& arguments) const;

private:
    QTemporaryDir root_;
};

/// Empty if guests can run here.
std::string whyNoGuests();

}  // namespace bumpless::test
