#pragma once

#include <QWidget>

namespace bumpless {

/// What shows while no project is open: ways to start, the examples, and recent projects.
class WelcomePage : public QWidget {
    Q_OBJECT

public:
    WelcomePage(QAction* newProject, QAction* openProject);
    static void remember(const QString& project);

Q_SIGNALS:
    void exampleChosen(const QString& example);
    void projectChosen(const QString& path);
};

}  // namespace bumpless
