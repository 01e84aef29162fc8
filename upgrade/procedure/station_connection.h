#pragma once

#include <functional>

#include "monitor/client/client.h"
#include "upgrade/procedure/station_view.h"

namespace bumpless::upgrade {

/// Blocking connections to the runtime and the boot program of each unit. Units are numbered as in the view.
/// All but look() throw std::runtime_error.
class StationConnection {
public:
    using Progress = std::function<void(double fraction)>;

    StationConnection(client::Target target, std::string who);
    ~StationConnection();

    /// What does not answer is missing from the view. It throws only if the credentials are wrong.
    StationView look();

    /// From now on each request takes or renews the claim on its unit.
    void claim();
    void release();

    boot::Status ask(std::size_t unit, boot::Command command, boot::Request request = {});
    void load(std::size_t unit, const std::string& package, const Progress& progress);
    std::string fetch(std::size_t unit, const Software& software, const Progress& progress);

    /// A connection of its own to a unit's runtime, for what may take long.
    std::unique_ptr<client::Client> connect(std::size_t unit) const;

private:
    struct Connection {
        client::UnitAddress address = {};
        std::unique_ptr<client::Client> client = {};
    };
    struct Unit {
        std::string name;
        Connection runtime = {}, boot = {};
    };

    void locate();
    void aim(Connection& connection, const client::UnitAddress& address, std::chrono::seconds timeout) const;
    UnitView lookAt(std::size_t unit);
    std::uint32_t imageFormatOn(std::size_t unit, client::ApplicationId application);
    protocol::Bytes send(std::size_t unit, boot::Command command, boot::Request request);

    const client::Target target_;
    const std::string who_;
    std::string token_;
    std::vector<Unit> units_;
    client::ApplicationId application_ = 0;
    std::uint32_t imageFormat_ = 0;
};

}  // namespace bumpless::upgrade
