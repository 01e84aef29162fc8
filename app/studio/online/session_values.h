#pragma once

#include "editors/document/live_values.h"

namespace bumpless {

class Session;

/// Gives the editors the session's values, and asks before anything is written from them.
class SessionValues : public LiveValues {
    Q_OBJECT

public:
    SessionValues(Session& session, QWidget* window);

    bool isOnline() const override;
    Value value(const QString& name) const override;
    void subscribe(QObject* owner, std::function<QStringList()> names) override;
    void offerActs(QMenu& menu, const QString& label, const QString& name) override;

Q_SIGNALS:
    void watchRequested(const QString& name);

private:
    void askValue(const QString& name, bool forced);

    Session& session_;
    QWidget* window_;
};

}  // namespace bumpless
