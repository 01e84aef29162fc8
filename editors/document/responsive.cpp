#include "editors/document/responsive.h"

#include <sys/resource.h>
#include <unistd.h>

#include <QCoreApplication>
#include <QEventLoop>
#include <QScopedValueRollback>
#include <QThread>
#include <QThreadPool>
#include <QTimer>
#include <exception>

namespace bumpless {
namespace {

bool working = false;

}  // namespace

bool isStayingResponsive() { return working; }

void letWindowsRepaint() {
    const QScopedValueRollback guard(working, true);
    QCoreApplication::processEvents(QEventLoop::ExcludeUserInputEvents);
}

void giveWayToWindows() {
    // Qt's thread priorities do nothing under Linux's ordinary scheduler.
    constexpr int kNiceness = 5;
    setpriority(PRIO_PROCESS, id_t(gettid()), kNiceness);
}

void releaseInBackground(std::shared_ptr<const void> large) {
    if (!large || !QCoreApplication::instance()) return;
    // One at a time, and not while the work that has let go of it goes on: both would wait for the allocator's locks.
    constexpr int kDelayMs = 1000;
    auto holder = std::make_shared<std::shared_ptr<const void>>(std::move(large));
    QMetaObject::invokeMethod(qApp, [holder] {
        QTimer::singleShot(kDelayMs, qApp, [holder] {
            static QThreadPool pool;
            pool.setMaxThreadCount(1);
            pool.start([holder] {
                giveWayToWindows();
                holder->reset();
            });
        });
    });
}

void stayingResponsive(const std::function<void()>& work) {
    const QScopedValueRollback guard(working, true);
    std::exception_ptr failure;
    const std::unique_ptr<QThread> thread(QThread::create([&] {
        try {
            work();
        } catch (...) {
            failure = std::current_exception();
        }
    }));
    QEventLoop loop;
    QObject::connect(thread.get(), &QThread::finished, &loop, &QEventLoop::quit);
    thread->start();
    loop.exec(QEventLoop::ExcludeUserInputEvents);
    thread->wait();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace bumpless
