#pragma once

#include <QProcess>
#include <stdexcept>

#include "tests/support/paths.h"
#include "tests/support/waiting.h"

namespace bumpless::test {

/// `bumpless upgrade`, answered with yes so many times, and left waiting at the next question.
class UpgradeTerminal {
public:
    UpgradeTerminal(const QString& package, const QString& target, int steps,
                    const QString& programs = programPath("")) {
        process_.setProcessChannelMode(QProcess::MergedChannels);
        process_.start(programs + "/bumpless", {"upgrade", package, "--to", target});
        process_.write(QByteArray("y\n").repeated(steps));
        while (text_.count("Go on?") <= steps) {
            if (!process_.waitForReadyRead(kPatienceMs)) throw std::runtime_error(text_.toStdString());
            text_ += process_.readAll();
        }
    }

    ~UpgradeTerminal() {
        process_.kill();
        process_.waitForFinished();
    }

    /// Gives what it then prints, up to its end.
    QString answer(const char* lines) {
        process_.write(lines);
        process_.waitForFinished(kPatienceMs);
        return process_.readAll();
    }

private:
    QProcess process_;
    QByteArray text_;
};

}  // namespace bumpless::test
