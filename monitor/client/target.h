#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/core/address.h"

namespace bumpless::client {

inline constexpr std::uint32_t kBaudRates[] = {9600,   19200,  38400,   57600,   115200, 230400,
                                               460800, 921600, 1000000, 2000000, 3000000};

struct UnitAddress : Address {
    std::string device = {};  ///< In place of the network: a serial port, or the socket of an emulated one.
    std::uint32_t baud = 0;   ///< 0 if it is emulated.

    bool isSerial() const { return !device.empty(); }
    std::string text() const;
};

/// Where a station is and how to prove who we are. The factories throw client::Error (BadTarget).
struct Target {
    std::string name;                    ///< For messages: the folder or the addresses, as given.
    std::vector<UnitAddress> addresses;  ///< One for each unit.
    std::string user, password;
    std::string fingerprint;  ///< SHA-256 of the unit's certificate, in hex. No other certificate is accepted.
    std::string folder;       ///< Of a local station, whose port may move: each connection reads it again.
    std::vector<std::string> units = {};  ///< Of a local station: the name that goes with each address.
    bool incomplete = false;              ///< A unit of the local station has never listened yet, so it has no address.
    bool ownLogin = false;                ///< The user and password are not those in the local station's folder.

    static Target fromStation(const std::string& folder);
    /// The same station for another account.
    Target as(const std::string& account, const std::string& itsPassword) const;
    /// One of its units alone, at the address that it has now.
    Target only(UnitAddress address) const;
    /// With what a local station's folder says now.
    Target refreshed() const;

    /// From "HOST:PORT[,HOST:PORT]". Without a fingerprint, connecting fails and names the one that was offered.
    static Target fromAddresses(const std::string& text, const std::string& user, const std::string& password,
                                const std::string& fingerprint);

    /// From "DEVICE[:BAUD]". A serial line has no accounts.
    static Target fromSerialPort(const std::string& text);
    /// Whether the text is meant so, rather than as a folder or an address. The device may be unplugged.
    static bool namesSerialPort(const std::string& text);
    bool isSerial() const { return !addresses.empty() && addresses.front().isSerial(); }
};

}  // namespace bumpless::client
