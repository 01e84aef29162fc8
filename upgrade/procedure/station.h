#pragma once

#include <functional>

#include "runtime/core/protocol/messages.h"
#include "upgrade/procedure/station_view.h"

namespace bumpless::upgrade {

/// All that the procedure asks of a station, and its clock. Units are numbered as in the view. The calls block, and
/// all but look() throw std::runtime_error.
class Station {
public:
    using Progress = std::function<void(double fraction)>;

    virtual ~Station() = default;

    /// What does not answer is missing from the view. It throws only if the credentials are wrong.
    virtual StationView look() = 0;

    /// From now on each request takes or renews the claim on its unit.
    virtual void claim() = 0;
    virtual void release() = 0;

    // Of a unit's boot program.

    virtual boot::Status ask(std::size_t unit, boot::Command command, boot::Request request = {}) = 0;
    virtual void load(std::size_t unit, const std::string& package, const Progress& progress) = 0;
    virtual std::string fetch(std::size_t unit, const Software& software, const Progress& progress) = 0;

    // Of its runtime.

    virtual protocol::Handover switchOver(std::size_t unit, protocol::Switchover request) = 0;
    /// Calls `meanwhile` about ten times a second, and gives up if that throws.
    virtual protocol::ShadowRun runInShadow(std::size_t unit, std::uint32_t scans,
                                            const std::function<void()>& meanwhile) = 0;
    virtual protocol::Bytes fetchImage(std::size_t unit) = 0;

    virtual Nanos now() = 0;
    virtual void pause(Nanos time) = 0;
};

}  // namespace bumpless::upgrade
