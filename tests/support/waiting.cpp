#include "tests/support/waiting.h"

#include <QCoreApplication>
#include <QDeadlineTimer>
#include <thread>

#include "monitor/client/error.h"

namespace bumpless::test {

void await(QAnyStringView what, const std::function<bool()>& condition, int patienceMs) {
    std::string cause;
    const auto holds = [&] {
        try {
            return condition();
        } catch (const client::Error& error) {
            cause = std::string(": ") + error.what();
            return false;
        }
    };
    for (const QDeadlineTimer deadline(patienceMs); !holds();) {
        if (deadline.hasExpired())
            throw std::runtime_error("waited in vain for " + what.toString().toStdString() + cause);
        QCoreApplication::processEvents();
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
}

}  // namespace bumpless::test
