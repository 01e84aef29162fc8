#include "monitor/client/target.h"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <ranges>

#include "monitor/client/error.h"
#include "runtime/core/message_error.h"
#include "runtime/core/protocol/serial.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::client {
namespace {

UnitAddress unitAt(const std::string& text) {
    const auto address = parseAddress(text);
    if (!address || address->port == 0)
        throw Error(Error::Kind::BadTarget, msg("'%1' is not HOST:PORT with a port from 1 to 65535", text));
    return {*address};
}

/// The names in /dev/serial/by-path have colons of their own.
std::string deviceIn(const std::string& text) {
    std::error_code ignored;
    const auto colon = text.rfind(':');
    if (colon == std::string::npos || std::filesystem::exists(text, ignored)) return text;
    const bool baudFollows = text.find_first_not_of("0123456789", colon + 1) == std::string::npos;
    return baudFollows || std::filesystem::exists(text.substr(0, colon), ignored) ? text.substr(0, colon) : text;
}

}  // namespace

std::string UnitAddress::text() const { return isSerial() ? device : Address::text(); }

Target Target::fromStation(const std::string& folder) try {
    const auto station = unit::load<unit::Station>(unit::stationFile(folder));
    if (!station) throw MessageError(msg("%1 is not a station; 'bumpless station start' creates one", folder));
    if (station->kind == "mcu" && !station->units.empty()) {
        const unit::Folder board{folder + "/" + station->units.front()};
        return {folder, {{{}, board.uart()}}, {}, {}, {}, folder, {station->units.front()}};
    }
    const auto credentials = unit::load<unit::Credentials>(unit::credentialsFile(folder));
    if (!credentials) throw MessageError(msg("%1 is missing", unit::credentialsFile(folder)));
    Target target{folder, {}, credentials->user, credentials->password, credentials->fingerprint, folder};
    for (const auto& name : station->units) {
        const auto endpoint = unit::load<Address>(unit::Folder{folder + "/" + name}.endpoint());
        target.incomplete = target.incomplete || !endpoint;
        if (!endpoint) continue;
        target.addresses.push_back({*endpoint});
        target.units.push_back(name);
    }
    return target;
} catch (const std::runtime_error& error) {
    throw Error(Error::Kind::BadTarget, messageOf(error));
}

Target Target::as(const std::string& account, const std::string& itsPassword) const {
    Target other = *this;
    other.user = account;
    other.password = itsPassword;
    other.ownLogin = true;
    return other;
}

Target Target::only(UnitAddress address) const {
    Target one = *this;
    one.name = address.text();
    one.addresses = {std::move(address)};
    one.folder.clear();
    one.units.clear();
    return one;
}

Target Target::refreshed() const {
    if (folder.empty()) return *this;
    Target fresh = fromStation(folder);
    fresh.name = name;
    return ownLogin ? fresh.as(user, password) : fresh;
}

Target Target::fromAddresses(const std::string& text, const std::string& user, const std::string& password,
                             const std::string& fingerprint) {
    Target target{text, {}, user, password, {}, {}};
    for (const auto part : std::views::split(text, ',')) {
        target.addresses.push_back(unitAt({part.begin(), part.end()}));
    }
    if (target.addresses.empty()) throw Error(Error::Kind::BadTarget, msg("the address is empty"));
    // OpenSSL's tools print fingerprints in capitals, with colons.
    for (const unsigned char digit : fingerprint) {
        if (digit != ':') target.fingerprint += static_cast<char>(std::tolower(digit));
    }
    return target;
}

bool Target::namesSerialPort(const std::string& text) {
    std::error_code ignored;
    const std::filesystem::path device = deviceIn(text);
    if (std::filesystem::exists(device, ignored)) return std::filesystem::is_character_file(device, ignored);
    return device.parent_path() == "/dev" || text.starts_with("/dev/serial/") || text.starts_with("/dev/pts/");
}

Target Target::fromSerialPort(const std::string& text) {
    UnitAddress address{{}, deviceIn(text), protocol::kDefaultBaud};
    if (address.device.empty()) throw Error(Error::Kind::BadTarget, msg("name a serial port, such as /dev/ttyACM0"));
    if (address.device != text) {
        const std::string baud = text.substr(address.device.size() + 1);
        const auto isWritten = [&](std::uint32_t rate) { return std::to_string(rate) == baud; };
        const auto rate = std::ranges::find_if(kBaudRates, isWritten);
        if (rate == std::end(kBaudRates)) {
            std::string rates;
            for (const std::uint32_t each : kBaudRates) rates += (rates.empty() ? "" : ", ") + std::to_string(each);
            throw Error(Error::Kind::BadTarget, msg("'%1' is not a baud rate; choose one of %2", baud, rates));
        }
        address.baud = *rate;
    }
    return {text, {address}, {}, {}, {}, {}};
}

}  // namespace bumpless::client
