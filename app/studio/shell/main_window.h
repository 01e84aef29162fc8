#pragma once

#include "app/studio/shell/shell.h"

namespace bumpless {

/// The shell with all its features.
class MainWindow : public Shell {
    Q_OBJECT

public:
    /// The controller's programs are in `programFolder`, or else beside this one.
    explicit MainWindow(const QString& programFolder = {});
    ~MainWindow() override;

    /// Opens the tank example and runs it on the local station.
    void startDemo();

protected:
    void closeEvent(QCloseEvent* event) override;
};

}  // namespace bumpless
