#pragma once

// Definitions for libvirt, with the tuning that our own guests get.

#include "app/local_station/guest/machine.h"

namespace bumpless::guest {

/// `place` is the unit's folder on the hypervisor, which holds the image, the disk and the given files.
std::string domainXml(const Machine& machine, const std::string& name, const Cores& cores, const unit::Folder& place);

/// Of a built-in network, which reaches nothing but its guests and their host.
std::string networkName(Interface::Role role);
std::string networkXml(Interface::Role role);

}  // namespace bumpless::guest
