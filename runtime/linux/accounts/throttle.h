#pragma once

#include <chrono>
#include <map>
#include <string>

#include "runtime/linux/unit/secrets.h"

namespace bumpless::accounts {

/// Slows down guessing at one account from one address, and leaves every other account and address alone.
class Throttle {
public:
    using Time = std::chrono::steady_clock::time_point;
    struct Origin {
        std::string user, address;
        auto operator<=>(const Origin&) const = default;
    };

    static constexpr int kFreeFailures = 3;
    static constexpr std::chrono::seconds kLongestWait{60};
    static constexpr std::chrono::minutes kForgetAfter{15};
    static constexpr std::size_t kMostOrigins = 4096;

    /// How long it is until a password from there is looked at again.
    std::chrono::seconds wait(const Origin& origin, Time now) const;
    /// A program that keeps trying an outdated password is not guessing, and must not lock its user out.
    bool isRepeat(const Origin& origin, const unit::Seal& guess) const;
    void fail(const Origin& origin, const unit::Seal& guess, bool accountExists, Time now);

private:
    struct Record {
        int failures = 0;
        Time last;
        unit::Seal guess{};
        bool accountExists = false;
    };

    std::map<Origin, Record> records_;
};

}  // namespace bumpless::accounts
