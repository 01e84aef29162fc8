#include "runtime/simulation/slow_watchdog.h"

#include <condition_variable>
#include <ctime>
#include <mutex>

namespace bumpless::simulation {

SlowWatchdog::SlowWatchdog(std::function<void(std::uint32_t)> tick)
    : thread_([tick = std::move(tick)](const std::stop_token& stop) {
          constexpr std::clock_t kSlowing = 6, kTicksPerMs = CLOCKS_PER_SEC / 1000 * kSlowing;
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any pause;
          std::clock_t counted = std::clock();
          while (!pause.wait_for(lock, stop, std::chrono::milliseconds(100), [&] { return stop.stop_requested(); })) {
              const std::clock_t elapsed = (std::clock() - counted) / kTicksPerMs;
              counted += elapsed * kTicksPerMs;
              tick(std::uint32_t(elapsed));
          }
      }) {}

}  // namespace bumpless::simulation
