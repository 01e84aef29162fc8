#pragma once

#include <QJsonObject>

namespace bumpless {

/// A project's unsaved texts, kept outside it in case the workstation dies.
class RecoveryCopy {
public:
    explicit RecoveryCopy(const QString& project);

    /// The text for each path; empty if there is no copy.
    QJsonObject read() const;
    /// With nothing unsaved it removes the copy. If the disk is full, the earlier copy stays.
    void keep(const QJsonObject& unsaved) const;

private:
    QString path_;
};

}  // namespace bumpless
