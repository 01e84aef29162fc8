#include "runtime/linux/os/log.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cctype>

namespace bumpless::os {
namespace {

void log(spdlog::level::level_enum level, std::string message) {
    // Never destroyed, so that other static objects can log from their destructors.
    static const auto& logger = *new std::shared_ptr(spdlog::stderr_logger_mt("unit"));
    // Names come from users, and must not be able to forge a line.
    std::ranges::replace_if(message, [](unsigned char c) { return std::iscntrl(c) != 0; }, ' ');
    logger->log(level, spdlog::string_view_t(message));
}

}  // namespace

void logInfo(const std::string& message) { log(spdlog::level::info, message); }

void logError(const std::string& message) { log(spdlog::level::err, message); }

}  // namespace bumpless::os
