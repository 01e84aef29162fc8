#include "app/cli/connection.h"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace bumpless::cli {
namespace {

std::string passwordOf(const std::string& user) {
    if (const char* password = std::getenv("BUMPLESS_PASSWORD")) return password;
    const char* typed = isatty(STDIN_FILENO) ? getpass(("Password for " + user + ": ").c_str()) : nullptr;
    if (!typed) throw std::runtime_error("there is no terminal to ask for the password; set BUMPLESS_PASSWORD");
    return typed;
}

}  // namespace

std::vector<Parameter> withTarget(std::vector<Parameter> parameters) {
    constexpr auto kOne = Parameter::Kind::One;
    parameters.push_back({"--to", "A local station's folder, or HOST:PORT[,HOST:PORT]", kOne, true, "TARGET"});
    parameters.push_back(
        {"--user", "For HOST:PORT; the password is asked for, or taken from BUMPLESS_PASSWORD", kOne, false, "NAME"});
    parameters.push_back({"--fingerprint", "For HOST:PORT: the controller's certificate (or set BUMPLESS_FINGERPRINT)",
                          kOne, false, "SHA256"});
    return parameters;
}

link::Target targetOf(const Arguments& arguments) {
    const std::string to = arguments.value("--to");
    const std::string user = arguments.value("--user");
    std::error_code ignored;
    if (std::filesystem::exists(to, ignored) || to.find(':') == std::string::npos ||
        to.find('/') != std::string::npos) {
        if (arguments.has("--user")) {
            throw UsageError("--user goes with HOST:PORT; a station's folder holds its own credentials");
        }
        return link::Target::fromStation(to);
    }
    if (user.empty()) throw UsageError("connecting to " + to + " needs --user");
    const char* fingerprint = std::getenv("BUMPLESS_FINGERPRINT");
    auto target =
        link::Target::fromAddresses(to, user, {}, arguments.value("--fingerprint", fingerprint ? fingerprint : ""));
    target.password = passwordOf(user);
    return target;
}

}  // namespace bumpless::cli
