#include <unistd.h>

#include <QAction>
#include <QApplication>
#include <QCommandLineParser>
#include <QScreen>
#include <QSocketNotifier>
#include <csignal>

#include "app/studio/shell/main_window.h"
#include "app/studio/shell/translations.h"

namespace {

int signalPipe[2];

/// Ctrl+C closes the window in the ordinary way, so that the local station stops too.
void closeOnSignals(QWidget& window) {
    if (pipe(signalPipe) != 0) return;
    for (const int number : {SIGINT, SIGTERM})
        std::signal(number, [](int) { [[maybe_unused]] const auto sent = write(signalPipe[1], "", 1); });
    auto* notifier = new QSocketNotifier(signalPipe[0], QSocketNotifier::Read, &window);
    QObject::connect(notifier, &QSocketNotifier::activated, &window, [&window] {
        char byte = 0;
        if (read(signalPipe[0], &byte, 1) == 1) window.close();
    });
}

}  // namespace

int main(int argc, char** argv) {
    QApplication application(argc, argv);
    QApplication::setOrganizationName("bumpless");
    QApplication::setApplicationName("studio");
    QApplication::setApplicationVersion(BUMPLESS_VERSION);
    bumpless::installTranslations(QLocale(), &application);

    QCommandLineParser options;
    options.addHelpOption();
    options.addVersionOption();
    options.addPositionalArgument("PROJECT", QApplication::translate("main", "A project folder or an .st file."),
                                  "[PROJECT]");
    options.addOption({"demo", QApplication::translate("main", "Run the tank example on the local station.")});
    options.addOption({"operator", QApplication::translate("main", "Start in operator mode, without editors.")});
    options.process(application);

    bumpless::MainWindow window;
    closeOnSignals(window);
    // With its title bar it may reach below a laptop's screen, and lose the status strip.
    const QSize room = window.screen()->availableSize() - QSize(0, 40);
    window.width() > room.width() || window.height() > room.height() ? window.showMaximized() : window.show();
    if (options.isSet("demo"))
        window.startDemo();
    else if (!options.positionalArguments().isEmpty())
        window.openProject(options.positionalArguments().front());
    if (QAction* mode = window.command("operatorMode"); mode && options.isSet("operator")) mode->trigger();
    return QApplication::exec();
}
