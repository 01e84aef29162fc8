#pragma once

// How much of a server its clients get, and who gives way when there are too many.

#include <chrono>
#include <optional>
#include <span>
#include <string>

namespace bumpless::accounts {

using Clock = std::chrono::steady_clock;

inline constexpr std::size_t kMostClients = 32;
inline constexpr std::size_t kMostStrangers = 64;  ///< Connections that have not logged in.
inline constexpr int kRequestsPerSecond = 1000;    ///< For each connection.
inline constexpr std::size_t kBytesPerSecond = 32 << 20;

struct Standing {
    enum class Stage : std::uint8_t { Refused, Silent, Talking, BeingChecked, Idle, Busy };

    Stage stage = Stage::Silent;
    std::string address, user;
    Clock::time_point since;  ///< It connected; or once it has logged in, it was last answered.

    bool loggedIn() const { return stage >= Stage::Idle; }
};

/// Of the address with the most strangers, the one that is least likely to be about to log in.
std::size_t strangerToDrop(std::span<const Standing> strangers, Clock::time_point now);

/// Of the account with the most connections, the one that has been quiet for longest. Nothing if they are all in use,
/// and no account has more than the newcomer's would.
std::optional<std::size_t> clientToDrop(std::span<const Standing> clients, const std::string& newcomer,
                                        Clock::time_point now);

/// Holds one connection to the rates above, beyond a burst of one second's worth.
class Pace {
public:
    /// Counts an exchange, and gives the time before which the next one is not read.
    Clock::time_point after(std::size_t bytes, Clock::time_point now);

private:
    Clock::time_point paidUntil_;
};

}  // namespace bumpless::accounts
