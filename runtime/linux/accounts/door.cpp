#include "runtime/linux/accounts/door.h"

#include "runtime/linux/accounts/refusal.h"

namespace bumpless::accounts {
namespace {

Refusal wrongPassword() { return Refusal(msg("wrong user name or password"), Refusal::Code::Denied); }

}  // namespace

Door::Door(const unit::Folder& folder, const unit::Settings& settings)
    : accounts_(folder, settings.users), audit_(folder), sealer_(unit::randomSecret()) {}

Account Door::admit(const protocol::Login& login, const std::string& address) {
    Attempt attempt{{login.user, address}, accounts_.find(login.user)};
    const std::optional<Account>& account = attempt.account;
    // Nobody can guess a generated password, so wrong ones never keep a station's own account out.
    if (account && account->generated && matches(account->password, login.password)) return *account;

    const std::string secret = (account ? account->password.salt : "") + login.password;
    std::unique_lock lock(mutex_);
    attempt.digest = sealer_.seal({reinterpret_cast<const std::uint8_t*>(secret.data()), secret.size()});
    std::optional<bool> right = recall(attempt);
    std::unique_lock turn(hashing_, std::defer_lock);
    if (!right) {
        lock.unlock();
        turn.lock();
        lock.lock();
        right = recall(attempt);  // those before it may have settled the matter, or used up the tries
    }
    if (!right) {
        lock.unlock();
        right = matches(account->password, login.password);
        lock.lock();
    }
    remember(attempt, *right);
    lock.unlock();
    if (*right) return *account;
    // An unknown name may be a password that was typed into the wrong field.
    audit_.record(
        Audit::Part::Refusals,
        {0, account ? login.user : "", address, "login", {}, account ? msg("wrong password") : msg("unknown name")});
    throw wrongPassword();
}

/// Whether the password is right, if that can be told without a slow hash. Throws if it is not to be looked at.
std::optional<bool> Door::recall(const Attempt& attempt) {
    const auto wait = throttle_.wait(attempt.origin, std::chrono::steady_clock::now());
    if (wait.count() > 0) {
        throw Refusal(msg("too many wrong passwords; try again in %1 s", wait.count()), Refusal::Code::Denied);
    }
    if (throttle_.isRepeat(attempt.origin, attempt.digest)) throw wrongPassword();
    if (!attempt.account || attempt.account->generated) return false;
    const auto known = proven_.find(attempt.origin.user);
    if (known == proven_.end() || known->second.first != attempt.account->password.salt) return std::nullopt;
    return known->second.second == attempt.digest;
}

void Door::remember(const Attempt& attempt, bool right) {
    if (right) {
        proven_[attempt.origin.user] = {attempt.account->password.salt, attempt.digest};
    } else {
        throttle_.fail(attempt.origin, attempt.digest, attempt.account.has_value(), std::chrono::steady_clock::now());
    }
}

}  // namespace bumpless::accounts
