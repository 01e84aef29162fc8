// What an engineer waits for in the real window: its start, the errors after a keystroke, and a change going live.

#include <QAction>
#include <QApplication>
#include <QDialog>
#include <QElapsedTimer>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <cstdio>

#include "app/studio/project/background_build.h"
#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/problems_view.h"
#include "app/studio/shell/main_window.h"
#include "editors/text/st_editor.h"
#include "monitor/client/client.h"
#include "monitor/views/session.h"
#include "tests/support/paths.h"
#include "tests/support/samples/large_project.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;

namespace {

class Series {
public:
    void start() { clock_.start(); }
    void stop() { times_.push_back(double(clock_.nsecsElapsed()) / 1e6); }
    void print(const std::string& what) {
        std::ranges::sort(times_);
        std::printf("%-64s median %5.0f ms, worst %5.0f ms, of %zu\n", what.c_str(), times_[times_.size() / 2],
                    times_.back(), times_.size());
        std::fflush(stdout);
    }

private:
    QElapsedTimer clock_;
    std::vector<double> times_;
};

/// test::await sleeps 5 ms at a time, which would show in the figures.
void awaitClosely(const char* what, const std::function<bool()>& condition) {
    QTimer tick;
    tick.start(1);
    for (const QDeadlineTimer deadline(60'000); !condition();) {
        if (deadline.hasExpired()) throw std::runtime_error(std::string("there was no ") + what);
        QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }
}

/// Opens the file that has the text, with the caret behind it.
StEditor& editBehind(MainWindow& window, const std::string& text) {
    const std::vector<SourceFile>& files = window.workspace()->files();
    for (std::uint32_t file = 0; file < files.size(); ++file) {
        const std::size_t at = files[file].text.find(text);
        if (at == std::string::npos) continue;
        window.tabs()->showPlace({file, std::uint32_t(at + text.size()), std::uint32_t(at + text.size())});
        for (auto* editor : window.findChildren<StEditor*>())
            if (editor->file() == file) return *editor;
    }
    throw std::runtime_error("no editor has " + text);
}

void settle(MainWindow& window) {
    awaitClosely("build", [&] { return window.build()->result() != nullptr; });
    QTest::qWait(500);
}

/// In a process of its own: shows the window, opens the project, takes a key, and says so.
int startAndType(const QString& project) {
    MainWindow window;
    window.show();
    window.openProject(project);
    QTest::keyClick(&editBehind(window, "total := total + 1;"), Qt::Key_Space);
    if (!QTest::qWaitForWindowExposed(&window) || window.workspace()->history().isClean()) return 1;
    window.repaint();
    std::puts("usable");
    return std::fflush(stdout);
}

void measureStart(const QString& project, const char* size) {
    Series series;
    for (int run = 0; run < 5; ++run) {
        QProcess child;
        series.start();
        child.start(QCoreApplication::applicationFilePath(), {project});
        if (!child.waitForReadyRead(60'000) || child.readLine() != "usable\n")
            throw std::runtime_error("it did not start");
        series.stop();
        child.waitForFinished();
    }
    series.print(std::string("Start to a window that takes a key, ") + size);
}

/// Types at about seven keys a second, and pauses at each space long enough for the full analysis to start.
void measureTyping(MainWindow& window, const std::string& what, const std::string& behind, const QString& keys) {
    StEditor& editor = editBehind(window, behind);
    auto* list = window.findChild<ProblemsView*>();
    Workspace& workspace = *window.workspace();
    settle(window);
    Series series;
    bool sawErrors = false;
    for (const QChar key : keys) {
        series.start();
        QTest::keyClick(&editor, key.toLatin1());
        if (workspace.problems()) throw std::runtime_error("a key was lost");
        awaitClosely("problem list", [&] { return workspace.problems().has_value(); });
        list->viewport()->repaint();
        editor.viewport()->repaint();
        series.stop();
        sawErrors = sawErrors || std::ranges::count(*workspace.problems(), Severity::Error, &Diagnostic::severity) > 0;
        QTest::qWait(key == ' ' ? 300 : 100);
    }
    const std::vector<Diagnostic> quick = *workspace.problems();
    if (!sawErrors || quick != analyse(workspace.files(), workspace.sources().trees)->diagnostics)
        throw std::runtime_error("the problems are not those of a full analysis");
    series.print("Keystroke to errors, " + what);
    workspace.history().setClean();
}

void measureKeystrokes(const QString& project, const std::string& layout) {
    MainWindow window;
    window.move(-280, 0);  // so that completions have room on a small virtual screen
    window.show();
    window.openProject(project);
    measureTyping(window, layout + ", in a body", "U77_Batches := U77_Batches + 1;", " total := total - guard.starts;");
    measureTyping(window, layout + ", in a declaration", "    report : Report90;", " extra : DINT := 12;");
    measureTyping(window, layout + ", in a block that every unit uses", "    watch : TON;", " cycles : DINT;");
}

/// From the keystroke, through Change online and its confirmation, until the controller runs the new image.
void measureChange(const QString& project) {
    const test::StationFixture station;
    if (station.run({"download", project}).exitCode != 0) throw std::runtime_error("the download failed");
    MainWindow window(test::programPath(""));
    window.show();
    window.openProject(project);
    window.session().open(station.target());
    awaitClosely("link", [&] { return window.session().symbols() != nullptr; });
    StEditor& editor = editBehind(window, "total := total + 1;");
    QTest::keyClicks(&editor, " total := 0;");
    window.session().subscribe(&editor, [] { return QStringList{"U1.total"}; });
    client::Client probe(station.target());
    Series series;
    for (char digit = '1'; digit <= '7'; ++digit) {
        settle(window);
        QTest::keyClick(&editor, Qt::Key_Left);
        QTest::keyClick(&editor, Qt::Key_Backspace);
        series.start();
        QTest::keyClick(&editor, digit);
        window.command("onlineChange")->trigger();
        awaitClosely("confirmation", [] { return QApplication::activeModalWidget() != nullptr; });
        qobject_cast<QDialog*>(QApplication::activeModalWidget())->accept();
        const auto identity = window.build()->result()->application.image.identity;
        awaitClosely("change", [&] { return probe.status().applicationId == identity; });
        series.stop();
        QTest::keyClick(&editor, Qt::Key_Right);
        awaitClosely("new value", [&] { return window.session().value("U1.total").text == QChar(digit); });
    }
    series.print("Edit to running in the controller, 10,000 lines");
}

}  // namespace

int main(int argc, char** argv) try {
    const QTemporaryDir home;
    qputenv("XDG_DATA_HOME", home.path().toUtf8());
    qputenv("XDG_CONFIG_HOME", home.path().toUtf8());
    const QApplication application(argc, argv);
    qInstallMessageHandler([](QtMsgType, const QMessageLogContext&, const QString& text) {
        if (!text.startsWith("This plugin does not support")) std::fprintf(stderr, "%s\n", qPrintable(text));
    });
    if (argc == 2) return startAndType(argv[1]);
    const auto plant = [&](const char* name, const std::vector<SourceFile>& files) {
        test::writeProject(files, home.filePath(name).toStdString());
        return home.filePath(name);
    };
    const QString medium = plant("medium", test::largeProject(10'000)),
                  large = plant("large", test::largeProject(100'000));
    measureStart(medium, "10,000 lines");
    measureStart(large, "100,000 lines");
    measureChange(medium);
    measureKeystrokes(large, "100,000 lines");
    measureKeystrokes(plant("one", {test::joined(test::largeProject(100'000))}), "as one file");
    return 0;
} catch (const std::exception& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
}
