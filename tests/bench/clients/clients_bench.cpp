// What clients that misbehave cost a 10 ms scan, and a client that does not. Usage: clients [SECONDS]

#include <QCoreApplication>
#include <algorithm>
#include <cstdio>
#include <list>
#include <thread>

#include "monitor/client/accounts.h"
#include "monitor/client/client.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/linux/accounts/server/crowd.h"
#include "tests/support/stations/raw_client.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using protocol::FrameType;

namespace {

/// Threads that each do one thing over and over.
std::list<std::jthread> crowd(std::size_t count, const std::function<void(const std::stop_token&)>& nuisance) {
    std::list<std::jthread> threads;
    while (threads.size() < count) {
        threads.emplace_back([nuisance](const std::stop_token& stop) {
            while (!stop.stop_requested()) test::errorKindOf([&] { nuisance(stop); });
        });
    }
    return threads;
}

void measure(const char* name, const client::Target& target, std::chrono::seconds duration,
             std::list<std::jthread> others) {
    client::Client(target).restart({});  // which clears the statistics
    std::vector<double> waits;
    int failures = 0;
    for (const auto end = Clock::now() + duration; Clock::now() < end; std::this_thread::sleep_for(100ms)) {
        const auto begin = Clock::now();
        failures += test::errorKindOf([&] { client::Client(target).status(); }).has_value();
        waits.push_back(std::chrono::duration<double, std::milli>(Clock::now() - begin).count());
    }
    const protocol::CoreStatus core = client::Client(target).status().cores.at(0);
    for (std::jthread& other : others) other.request_stop();
    std::ranges::sort(waits);
    const scan::Timing& jitter = core.statistics.jitter;
    std::printf(
        "%-24s %6llu scans%s, %llu overruns, late by %.3f ms on average and %.3f at most; "
        "login and status %.0f ms (median), %.0f at most, %d of %zu failed\n",
        name, static_cast<unsigned long long>(core.statistics.cycles), core.realTime ? "" : " (not real-time)",
        static_cast<unsigned long long>(core.statistics.overruns), double(jitter.total) / double(jitter.count) / 1e6,
        double(jitter.max) / 1e6, waits[waits.size() / 2], waits.back(), failures, waits.size());
}

}  // namespace

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    const std::chrono::seconds duration(argc > 1 ? std::max(std::atoi(argv[1]), 1) : 8);
    const test::StationFixture station;
    const QString source = station.writeFile("main.st", "PROGRAM Main VAR n : DINT; END_VAR n := n + 1; END_PROGRAM");
    if (station.run({"download", source}).exitCode != 0) return 1;
    const client::Target target = station.target(), pest = target.as("pest", "a pest's password");
    client::changeAccount(target, {protocol::AccountChange::Kind::Add, pest.user, 0, pest.password});

    const auto babble = [&](const protocol::Frame& request) {
        return crowd(accounts::kMostClients, [&pest, request](const std::stop_token& stop) {
            for (test::RawClient client(pest, true); !stop.stop_requested();) client.ask(request);
        });
    };
    protocol::ValueRequest reads{client::Client(pest).status().applicationId, {{0, 0, 16}}, {}};
    measure("Nobody else", target, duration, {});
    measure("32 babble small reads", target, duration, babble({FrameType::Read, encode(reads)}));
    reads.ranges.resize(protocol::kMaxListItems, reads.ranges.front());
    measure("32 babble largest reads", target, duration, babble({FrameType::Read, encode(reads)}));
    measure("128 connect, and stall", target, duration,
            crowd(2 * accounts::kMostStrangers, [&](const std::stop_token& stop) {
                for (const test::RawClient client(pest, false); client.isOpen() && !stop.stop_requested();) {
                    std::this_thread::sleep_for(200ms);
                }
            }));
}
