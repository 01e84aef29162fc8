#include "runtime/linux/controller/pair/account_mirror.h"

#include "runtime/linux/accounts/accounts.h"
#include "runtime/linux/controller/pair/replication.h"
#include "runtime/linux/os/log.h"

namespace bumpless::controller {
namespace {

constexpr Nanos kPeriod = 50 * kMillisecond, kLongestWait = 3000 * kMillisecond;

}  // namespace

AccountMirror::AccountMirror(accounts::Accounts& accounts, Replication& replication, std::string pairKey)
    : accounts_(accounts),
      replication_(replication),
      key_(std::move(pairKey)),
      heard_(accounts::Accounts::noChanges()),
      thread_("accounts", kPeriod, [this] { exchange(); }) {}

void AccountMirror::exchange() try {
    if (const std::string own = accounts_.changes(); own != sent_) {
        replication_.setNote(accounts::encrypt(own, key_));
        sent_ = own;
    }
    const auto note = replication_.takeNote();
    if (const auto heard = note ? accounts::decrypt(*note, key_) : std::nullopt) {
        const std::lock_guard lock(mutex_);
        heard_ = *heard;
        merged_ = false;
    }
    if (merged_) return;
    accounts_.merge(heard_);
    merged_ = true;
    problem_.clear();
} catch (const std::runtime_error& error) {
    if (std::exchange(problem_, error.what()) != error.what()) os::logError(problem_);
}

bool AccountMirror::inStep() {
    const std::string own = accounts_.changes();
    const std::lock_guard lock(mutex_);
    return own == heard_;
}

void AccountMirror::awaitPartner() {
    thread_.wake();
    for (const Nanos deadline = os::monotonicNow() + kLongestWait; !inStep() && os::monotonicNow() < deadline;) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
}

}  // namespace bumpless::controller
