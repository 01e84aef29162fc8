// bumpless-plant: a simulated plant that is a Modbus TCP device, and that keeps watch on its controller.

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "runtime/simulation/plant/process.h"

using namespace bumpless;

namespace {

struct Options {
    std::string listen = "127.0.0.1:5021";
    std::int64_t periodMs = 50, lagMs = plant::kUsualLagMs;
    bool everySignal = false;
};

void run(const Options& options) {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGTERM, SIGINT}) sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);

    plant::Process process(options.lagMs * kMillisecond);
    const Address listen = parseAddress(options.listen, io::kModbusPort).value();
    const io::ModbusServer server(
        listen, [&](const auto& request) { return process.answer(request); }, plant::kPriority);
    std::cout << "listening " << Address{listen.hostName, server.port()}.text() << std::endl;

    // Printing is left to this thread, so that a slow reader cannot hold up an answer.
    plant::Summary summary(options.periodMs * kMillisecond);
    for (bool stopping = false; !stopping; std::cout.flush()) {
        const timespec tick{0, 10 * kMillisecond};
        stopping = sigtimedwait(&signals, nullptr, &tick) > 0;
        for (const plant::Signal& signal : process.takeSignals()) {
            const plant::Summary before = summary;
            const auto interval = summary.add(signal);
            if (options.everySignal) std::cout << format(signal) << '\n';
            if (summary.interruptions > before.interruptions) {
                std::cout << "interruption " << *interval / kMillisecond << " ms\n";
            }
            if (before.count == 0 || summary.senderChanges > before.senderChanges) {
                std::cout << "sender " << signal.sender << '\n';
            }
        }
    }
    std::cout << summary.text() << std::endl;
}

}  // namespace

int main(int argc, char** argv) try {
    Options options;
    CLI::App app("A simulated plant: a Modbus TCP device that records the control signals that it gets.");
    const auto milliseconds = CLI::Range(1, 3'600'000);
    app.option_defaults()->always_capture_default();
    app.add_option("--listen", options.listen, "HOST:PORT; port 0 is any free one")->check([](const std::string& text) {
        return parseAddress(text, io::kModbusPort) ? "" : "this is not an address such as 127.0.0.1:5021";
    });
    app.add_option("--period", options.periodMs, "The controller's cycle, in ms")->check(milliseconds);
    app.add_option("--lag", options.lagMs, "The time constant of the slow inputs, in ms")->check(milliseconds);
    app.add_flag("--signals", options.everySignal, "Print every control signal");
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }
    // Above ordinary load, since this thread shares locks with those that answer.
    const sched_param aboveLoad{1};
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &aboveLoad);
    run(options);
    return 0;
} catch (const std::exception& error) {
    std::cerr << "bumpless-plant: " << error.what() << '\n';
    return 1;
}
