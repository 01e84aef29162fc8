#pragma once

#include <QTest>

#include "compiler/backend/symbols/values.h"
#include "monitor/client/accounts.h"
#include "monitor/client/client.h"
#include "monitor/client/running_image.h"
#include "tests/support/paths.h"
#include "tests/support/stations/raw_client.h"
#include "tests/support/stations/station_fixture.h"

namespace bumpless::test {

inline std::string passwordOf(const std::string& name) { return "the password of " + name; }

/// Adds an account, and gives the way to use it.
inline client::Target hire(const StationFixture& station, const std::string& name, protocol::Roles roles) {
    client::changeAccount(station.target(), {protocol::AccountChange::Kind::Add, name, roles, passwordOf(name)});
    return station.target().as(name, passwordOf(name));
}

inline client::Target bootOf(client::Target target) {
    target.addresses = {{{target.addresses.at(0).hostName, client::Client(target).status().bootPort}}};
    target.folder.clear();
    return target;
}

/// A station that runs plant.st.
struct PlantStation : StationFixture {
    explicit PlantStation(station::Kind kind = station::Kind::Single) : StationFixture(kind), client(target()) {
        outputOf(run({"download", sourcePath("tests/system/accounts/plant.st")}));
        const bytecode::Image image = client::runningImage(client);
        identity = image.identity;
        table = symbols::decode(image.symbols);
    }

    symbols::Place place(const std::string& name) const { return symbols::resolve(table, "Main." + name); }
    protocol::Assignment value(const std::string& name, const std::string& literal) const {
        return symbols::assign(place(name), literal);
    }
    QString read(const std::string& name) {
        return symbols::formatValue(place(name), client.read(identity, std::array{place(name).range}).at(0)).c_str();
    }

    client::Client client;
    protocol::ApplicationId identity = 0;
    symbols::Symbols table;
};

inline CommandResult runAs(const StationFixture& station, const QString& user, const QStringList& arguments) {
    qputenv("BUMPLESS_PASSWORD", passwordOf(user.toStdString()).c_str());
    return station.run(arguments + QStringList{"--user", user});
}

}  // namespace bumpless::test
