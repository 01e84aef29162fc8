#include "runtime/linux/accounts/server/crowd.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace bumpless::accounts {
namespace {

using namespace std::chrono_literals;
using Stage = Standing::Stage;

/// A client that means it has logged in by then, and one that is in use has asked again.
constexpr auto kLingering = 2s;

std::map<std::string, int> tally(std::span<const Standing> all, std::string Standing::* key) {
    std::map<std::string, int> counts;
    for (const Standing& each : all) ++counts[each.*key];
    return counts;
}

}  // namespace

std::size_t strangerToDrop(std::span<const Standing> strangers, Clock::time_point now) {
    const auto counts = tally(strangers, &Standing::address);
    const auto claim = [&](const Standing& each) {
        const bool lingers = each.stage != Stage::BeingChecked && now - each.since > kLingering;
        // One that has only just come has had no time to speak.
        const bool isNew = each.stage == Stage::Silent && &each > &strangers.back() - kMostStrangers / 4;
        return std::tuple(-counts.at(each.address),
                          lingers ? Stage::Refused
                          : isNew ? Stage::BeingChecked
                                  : each.stage,
                          each.since);
    };
    return std::ranges::min_element(strangers, {}, claim) - strangers.begin();
}

std::optional<std::size_t> clientToDrop(std::span<const Standing> clients, const std::string& newcomer,
                                        Clock::time_point now) {
    auto counts = tally(clients, &Standing::user);
    const int own = counts[newcomer];
    const auto isQuiet = [&](const Standing& each) {
        return each.stage == Stage::Idle && now - each.since > kLingering;
    };
    const auto mayGo = [&](const Standing& each) { return counts[each.user] >= (isQuiet(each) ? own : own + 2); };
    const auto found = std::ranges::min_element(clients, {}, [&](const Standing& each) {
        return std::tuple(!mayGo(each), -counts[each.user], each.stage, each.since);
    });
    return mayGo(*found) ? std::optional<std::size_t>(found - clients.begin()) : std::nullopt;
}

Clock::time_point Pace::after(std::size_t bytes, Clock::time_point now) {
    constexpr std::chrono::nanoseconds kSecond = 1s;
    const auto cost =
        std::max(kSecond / kRequestsPerSecond, kSecond * std::int64_t(bytes) / std::int64_t(kBytesPerSecond));
    paidUntil_ = std::max(paidUntil_, now) + cost;
    return paidUntil_ - kSecond;
}

}  // namespace bumpless::accounts
