#include "runtime/linux/unit/folder.h"

#include <limits>
#include <nlohmann/json.hpp>

#include "runtime/core/message_error.h"
#include "runtime/linux/os/files.h"

namespace bumpless::unit {

using Json = nlohmann::json;

namespace {

constexpr int kFormat = 1;

template <class Number>
Number numberIn(const Json& json, const std::string& key, Number least,
                Number most = std::numeric_limits<Number>::max()) {
    const Json& value = json.at(key);
    if (!value.is_number_unsigned() || value.get<std::uint64_t>() < least || value.get<std::uint64_t>() > most) {
        throw MessageError(msg("%1 must be a whole number from %2 to %3", key, least, most));
    }
    return value.get<Number>();
}

}  // namespace
}  // namespace bumpless::unit

namespace bumpless {

static void to_json(unit::Json& json, const Address& address) {
    json = {{"host", address.hostName}, {"port", address.port}};
}

static void from_json(const unit::Json& json, Address& address) {
    address = {json.at("host"), unit::numberIn<std::uint16_t>(json, "port", 0)};
}

}  // namespace bumpless

namespace bumpless::unit {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Station, kind, units)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Credentials, user, password, fingerprint)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StoppedCores, application, cores)

void to_json(Json& json, const User& user) {
    json = {{"name", user.name}, {"salt", user.salt}, {"password_hash", user.passwordHash}};
}

void from_json(const Json& json, User& user) { user = {json.at("name"), json.at("salt"), json.at("password_hash")}; }

void to_json(Json& json, const PairSettings& pair) {
    json = {{"listen", pair.listen},
            {"partner", pair.partner},
            {"key", pair.key},
            {"heartbeat_ms", pair.heartbeatMs},
            {"missed_heartbeats", pair.missedHeartbeats},
            {"partner_wait_ms", pair.partnerWaitMs}};
}

void from_json(const Json& json, PairSettings& pair) {
    constexpr std::size_t kShortestKey = 16;
    pair = {json.at("listen"), json.at("partner"), json.at("key"),
            numberIn<std::uint32_t>(json, "heartbeat_ms", 1, 1000),
            numberIn<std::uint32_t>(json, "missed_heartbeats", 3, 100)};
    if (json.contains("partner_wait_ms")) pair.partnerWaitMs = numberIn<std::uint32_t>(json, "partner_wait_ms", 0);
    if (pair.listen.port == 0 || pair.partner.port == 0) throw MessageError(msg("the ports of a pair cannot be 0"));
    if (pair.key.size() < kShortestKey) {
        throw MessageError(msg("the pair's key must have at least %1 characters", kShortestKey));
    }
}

void to_json(Json& json, const Settings& settings) {
    json = {{"name", settings.name},
            {"listen", settings.listen},
            {"watchdog_ms", settings.watchdogMs},
            {"real_time", settings.realTime},
            {"engine", settings.nativeEngine ? "native" : "interpreter"},
            {"users", settings.users}};
    if (settings.pair) json["pair"] = *settings.pair;
}

void from_json(const Json& json, Settings& settings) {
    json.at("name").get_to(settings.name);
    json.at("listen").get_to(settings.listen);
    settings.watchdogMs = numberIn<std::uint32_t>(json, "watchdog_ms", 0);
    json.at("real_time").get_to(settings.realTime);
    const Json engine = json.value("engine", Json("native"));
    if (engine != "native" && engine != "interpreter") throw MessageError(msg("engine must be native or interpreter"));
    settings.nativeEngine = engine == "native";
    json.at("users").get_to(settings.users);
    if (json.contains("pair")) settings.pair = json.at("pair").get<PairSettings>();
}

template <class Record>
std::optional<Record> load(const std::string& path) {
    const auto text = os::readFile(path);
    return text ? std::optional(parse<Record>(*text, path)) : std::nullopt;
}

template <class Record>
Record parse(const std::string& text, const std::string& name) {
    try {
        const Json json = Json::parse(text);
        if (numberIn<std::uint32_t>(json, "format", 1) > kFormat) {
            throw MessageError(msg("it was written by a newer version of Bumpless"));
        }
        return json.get<Record>();
    } catch (const std::exception& error) {
        throw MessageError(msg("cannot use %1: %2", name, messageOf(error)));
    }
}

template <class Record>
std::string textOf(const Record& record) {
    Json json = record;
    json["format"] = kFormat;
    return json.dump(2) + "\n";
}

template <class Record>
void save(const std::string& path, const Record& record) {
    // A controller must come up on a full disk, and what it notes at a start is mostly what it noted before.
    if (const std::string text = textOf(record); os::readFile(path) != text) os::replaceFile(path, text);
}

#define BUMPLESS_RECORD(Record)                                    \
    template std::optional<Record> load(const std::string&);       \
    template Record parse(const std::string&, const std::string&); \
    template std::string textOf(const Record&);                    \
    template void save(const std::string&, const Record&)

BUMPLESS_RECORD(Address);
BUMPLESS_RECORD(Settings);
BUMPLESS_RECORD(Station);
BUMPLESS_RECORD(Credentials);
BUMPLESS_RECORD(StoppedCores);

}  // namespace bumpless::unit
