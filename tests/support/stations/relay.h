#pragma once

#include <QTemporaryDir>
#include <atomic>
#include <thread>
#include <vector>

namespace bumpless::test {

/// A workstation's network cable to a local pair. Its folder serves as a target in place of the station's.
class Relay {
public:
    explicit Relay(const QString& station);
    ~Relay();

    QString folder() const { return folder_.path(); }
    /// From now on nothing gets through, and neither side is told.
    void cut() { cut_ = true; }

private:
    struct Socket {
        int own = -1;
        int other = -1;          // of a connection
        std::uint16_t port = 0;  // that a listener leads to
    };

    void run();

    QTemporaryDir folder_;
    std::vector<Socket> sockets_;
    std::atomic<bool> cut_ = false;
    std::thread thread_;
};

}  // namespace bumpless::test
