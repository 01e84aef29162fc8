// The longest time for which the window takes no event, in each of a day's acts on a project of a real site's size.
// With a folder as its argument it only writes that project there.

#include <QApplication>
#include <QComboBox>
#include <QElapsedTimer>
#include <QFileDialog>
#include <QScrollBar>
#include <QTimer>
#include <cstdio>

#include "app/studio/project/background_build.h"
#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/search_pane.h"
#include "editors/diagram/canvas/canvas.h"
#include "editors/text/st_editor.h"
#include "editors/variables/variable_table.h"
#include "tests/app/studio/steps.h"
#include "tests/support/samples/large_project.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

/// Runs each act from the event loop, as a key or a click would be, and times the gaps between a fast timer's ticks.
class Stopwatch {
public:
    explicit Stopwatch(MainWindow& window) : window_(window) {
        QObject::connect(&tick_, &QTimer::timeout, [this] { longest_ = std::max(longest_, sinceTick_.restart()); });
        tick_.setTimerType(Qt::PreciseTimer);
        tick_.start(1);
        handleEventsFor(500);  // the welcome page is on the screen before anybody acts
    }

    /// Each of `steps` is one key or click. The time runs on until the project has been built again.
    void measure(const char* what, const std::vector<std::function<void()>>& steps) {
        longest_ = 0;
        sinceTick_.start();
        for (const auto& step : steps) {
            step();
            handleEventsFor(150);
        }
        while (!window_.build()->result()) handleEventsFor(20);
        handleEventsFor(400);
        std::printf("%-56s %4lld ms\n", what, longest_);
        std::fflush(stdout);
        worst_ = std::max(worst_, longest_);
    }
    qint64 worst() const { return worst_; }

private:
    static void handleEventsFor(int ms) {
        QEventLoop loop;
        QTimer::singleShot(ms, &loop, &QEventLoop::quit);
        loop.exec();
    }

    MainWindow& window_;
    QTimer tick_;
    QElapsedTimer sinceTick_;
    qint64 longest_ = 0, worst_ = 0;
};

void require(bool holds, const char* what) {
    if (!holds) throw std::runtime_error(std::string("it is not so that ") + what);
}

class Day {
public:
    Day() { writeProject(siteProject(), user_.path("site")); }

    void run() {
        watch_.measure("Open the project", {[&] { user_.window->openProject(user_.path("site").c_str()); }});
        require(workspace().sources().pous().size() == 300 && workspace().problems()->empty(), "it has 300 sound POUs");
        workTheTree();
        workTheTable();
        edit();
        search();
        watch_.measure("Save", {command("save")});
        watch_.measure("Print to PDF", {command("print"), [&] {
                                            user_.visible<QFileDialog>()->selectFile(user_.path("site.pdf").c_str());
                                            user_.visible<QDialog>()->accept();
                                        }});
        require(contentOf(user_.path("site.pdf")).starts_with("%PDF"), "it is printed");
        goOnline();
        watch_.measure("Close the project, and open it with its tabs",
                       {[&] { user_.window->openProject(user_.path("site").c_str()); }});
        std::printf("%-56s %4lld ms\n", "The longest of all", watch_.worst());
    }

private:
    using Steps = std::vector<std::function<void()>>;

    Workspace& workspace() const { return *user_.window->workspace(); }
    std::function<void()> command(const char* id) {
        return [this, id] { user_.run(id); };
    }
    static Steps typing(QWidget* field, const QString& keys) {
        Steps steps;
        for (const QChar key : keys) steps.emplace_back([=] { QTest::keyClick(field, key.toLatin1()); });
        return steps;
    }
    std::function<void()> opening(const std::string& pou) {
        return [this, pou] {
            for (const ast::Pou* each : workspace().sources().pous())
                if (each->name.text == pou) return user_.window->tabs()->showPlace(rewrite::endOf(each->name.span));
            require(false, "the POU is there");
        };
    }
    Steps inTree(const QString& item, const QString& entry, const QString& typed) {
        return {[=, this] { changeInTree(user_, item, entry, {}); },
                [=, this] {
                    auto* field = user_.visible<QDialog>()->findChild<QLineEdit*>();
                    field->setText(typed);
                    QTest::keyClick(field, Qt::Key_Return);
                }};
    }

    void workTheTree() {
        auto* filter = user_.visible<ProjectTree>()->parentWidget()->findChild<QLineEdit*>();
        watch_.measure("Filter the tree", typing(filter, "drive1"));
        watch_.measure("Clear its filter", {[=] { filter->clear(); }});
        watch_.measure("Rename a POU and its file", inTree("Drive3_4", "Rename…", "Conveyor"));
        watch_.measure("Duplicate a diagram", inTree("Interlock4_2", "Duplicate…", "Spare"));
        watch_.measure("Move a POU", inTree("Conveyor", "Move to folder…", "Common"));
        require(workspace().history().count() == 3, "the tree has done all three");
    }

    void workTheTable() {
        watch_.measure("Show the 2,000 globals", {command("showVariables")});
        auto* table = user_.visible<QTableView>();
        require(table->model()->rowCount() == 2000, "all globals are listed");
        watch_.measure("Sort them by name, then by comment", {[=] { table->sortByColumn(0, Qt::DescendingOrder); },
                                                              [=] { table->sortByColumn(6, Qt::AscendingOrder); }});
        auto* filter = user_.visible<VariableTable>()->findChild<QLineEdit*>("filter");
        watch_.measure("Filter them", typing(filter, "limit 7"));
        watch_.measure("Clear the filter", {[=] { filter->clear(); }});
        watch_.measure("Change a cell",
                       {[=, this] { table->model()->setData(user_.cell("A7_Limit7", "Initial value"), "1.5"); }});
        watch_.measure("Rename a global",
                       {[=, this] { table->model()->setData(user_.cell("A7_Speed7", "Name"), "Belt"); }});
        require(user_.cell("Belt", "Name").isValid(), "the global is renamed");
    }

    void edit() {
        watch_.measure("Open a text", {opening("Drive9_9")});
        watch_.measure("Type in it", typing(user_.visible<StEditor>(), " VAR x : INT; END_VAR"));
        Steps more;
        for (int area = 1; area <= 10; ++area)
            for (const char* kind : {"Drive", "Interlock"}) more.push_back(opening(kind + std::to_string(area) + "_3"));
        more.push_back(opening("Drive9_9"));
        watch_.measure("Open ten more texts and ten diagrams", more);
        watch_.measure("Type with all those open", {[&] { QTest::keyClick(user_.visible<StEditor>(), Qt::Key_Home); },
                                                    [&] { QTest::keyClick(user_.visible<StEditor>(), ' '); }});
        watch_.measure("Split the view", {command("split")});
        watch_.measure("Open a diagram", {opening("Interlock9_1")});
        auto* canvas = user_.visible<Canvas>();
        const auto press = [canvas](const char* id) { return [=] { canvas->findChild<QAction*>(id)->trigger(); }; };
        watch_.measure("Copy all of it, paste, and undo",
                       {press("selectAll"), press("copy"), press("paste"), command("undo")});
        watch_.measure("List a name's cross-references", {opening("Drive2_2"), command("references")});
    }

    void search() {
        watch_.measure("Open the search", {command("findInProject")});
        auto* pane = user_.visible<SearchPane>();
        const auto fields = pane->findChildren<QLineEdit*>();
        fields[0]->setText("speed");
        fields[1]->setText("pace");
        watch_.measure("Find a word that 300 files have", {[=] { Driver::press(pane, "Find all"); }});
        watch_.measure("Replace it everywhere", {[=] { Driver::press(pane, "Replace all"); }});
        require(user_.window->build()->result()->failure.isEmpty(), "the project still compiles");
        watch_.measure("Undo that", {command("undo")});
    }

    void goOnline() {
        watch_.measure("Download", {command("download"), [&] { waitForStrip(user_, "Matches the project"); }});
        watch_.measure("Watch a text and a diagram", {opening("Drive9_9"), opening("Interlock9_1"), opening("Area5")});
        watch_.measure(
            "Watch the globals, and scroll through them",
            {command("showVariables"), [&] { user_.visible<QTableView>()->verticalScrollBar()->setValue(900); }});
    }

    Driver user_;
    Stopwatch watch_{*user_.window};
};

}  // namespace

int main(int argc, char** argv) try {
    if (argc == 2) return writeProject(siteProject(), argv[1]), 0;
    const QApplication application(argc, argv);
    qInstallMessageHandler([](QtMsgType, const QMessageLogContext&, const QString& text) {
        if (!text.startsWith("This plugin does not support")) std::fprintf(stderr, "%s\n", qPrintable(text));
    });
    Day().run();
    return 0;
} catch (const std::exception& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
}
