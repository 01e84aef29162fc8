#include "runtime/linux/partner/change_queue.h"

namespace bumpless::controller {

bool ChangeQueue::await() {
    const redundancy::Position position = written();
    if (!progress_.waitPeriods(timing_.period, periodsToWait(timing_.count), [&] { return isSettled(position); }))
        giveUp();
    return standbyCurrent();
}

bool ChangeQueue::lockSoon() {
    constexpr int kPatienceWithLock = 5;
    return mutex_.lockWithin(timing_.patience() * kPatienceWithLock);
}

}  // namespace bumpless::controller
