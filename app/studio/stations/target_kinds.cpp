#include "app/studio/stations/target_kinds.h"

#include <QObject>

namespace bumpless {

using enum station::Kind;

QString titleOf(station::Kind kind) {
    switch (kind) {
    case Single: return QObject::tr("Single unit");
    case Pair: return QObject::tr("Redundant pair");
    case Mcu: return QObject::tr("Microcontroller");
    case Vm: return QObject::tr("Virtual unit");
    case VmPair: return QObject::tr("Virtual pair");
    }
    return {};
}

QString summaryOf(station::Kind kind) {
    switch (kind) {
    case Single: return QObject::tr("One controller, as a Linux process.");
    case Pair: return QObject::tr("Two Linux controllers. The standby takes over from the active unit's last scan.");
    case Mcu:
        return QObject::tr("Two Cortex-M33 cores with no operating system, on a serial line. A local one is emulated.");
    case Vm: return QObject::tr("One controller in a virtual machine with a real-time kernel.");
    case VmPair: return QObject::tr("A redundant pair in two virtual machines with real-time kernels.");
    }
    return {};
}

QList<Ability> abilities() {
    const QList all{Single, Pair, Mcu, Vm, VmPair}, onLinux{Single, Pair, Vm, VmPair}, pairs{Pair, VmPair};
    return {{QObject::tr("Download, watch and force"), all},
            {QObject::tr("Trends and alarms"), all},
            {QObject::tr("Online change"), all},
            {QObject::tr("RETAIN variables"), all},
            {QObject::tr("More than two cores"), onLinux},
            {QObject::tr("Modbus TCP"), onLinux},
            {QObject::tr("Accounts and audit trail"), onLinux},
            {QObject::tr("Bumpless takeover"), pairs},
            {QObject::tr("Upgrade while running"), pairs},
            {QObject::tr("Real-time kernel of its own"), {Vm, VmPair}},
            {QObject::tr("LEDs and buttons as I/O"), {Mcu}}};
}

}  // namespace bumpless
