// Opens a diagram of 1,000 blocks in the real window, and drags one block and then all of them.

#include <QAction>
#include <QApplication>
#include <QElapsedTimer>
#include <QTemporaryDir>
#include <QTest>
#include <cstdio>

#include "app/studio/shell/main_window.h"
#include "compiler/graphical/fbd/arrange.h"
#include "editors/diagram/canvas/canvas.h"
#include "tests/support/files.h"
#include "tests/support/samples/drawing.h"

using namespace bumpless;

namespace {

/// 200 networks of five blocks, in ten columns.
std::string largeDiagram() {
    constexpr int kNetworks = 200, kPerColumn = 20;
    test::Drawing all;
    std::string variables;
    for (int i = 0; i < kNetworks; ++i) {
        const std::string n = std::to_string(i);
        variables += "go" + n + ", run" + n + " : BOOL; level" + n + " : INT; t" + n + " : TON; c" + n + " : CTU;\n";
        const auto first = std::ssize(all.diagram.nodes);
        const fbd::Feed go = all.input("go" + n);
        const fbd::Id high = all.block("GT", {all.input("level" + n), all.input("50")});
        const fbd::Id timer =
            all.block("TON", {all.pin(all.block("AND", {go, all.pin(high)})), all.input("T#1s")}, "t" + n);
        const fbd::Id counter = all.block("CTU", {all.pin(timer), go, all.input("3")}, "c" + n);
        all.add(fbd::Kind::Output, "run" + n, {all.pin(all.block("OR", {all.pin(counter), all.pin(timer)}))});
        fbd::Diagram network{{all.diagram.nodes.begin() + first, all.diagram.nodes.end()}};
        fbd::arrange(network);
        for (fbd::Node& node : network.nodes)
            node.at = {node.at.x + i / kPerColumn * 900, node.at.y + i % kPerColumn * 260};
        std::ranges::copy(network.nodes, all.diagram.nodes.begin() + first);
    }
    return all.file("PROGRAM Large VAR " + variables + " END_VAR END_PROGRAM");
}

void drag(const char* what, Canvas& canvas, const fbd::Node& held) {
    constexpr int kFrames = 60;
    QWidget* view = canvas.viewport();
    const QPointF from = toScene(held.at) + QPointF(held.width / 2.0, 10);
    QElapsedTimer clock;
    QTest::mousePress(view, Qt::LeftButton, {}, canvas.mapFromScene(from));
    clock.start();
    for (int frame = 1; frame <= kFrames; ++frame) {
        QTest::mouseMove(view, canvas.mapFromScene(from + QPointF(frame % 12 * 20, frame % 7 * 20)));
        view->repaint();
    }
    const double framesPerSecond = kFrames * 1000.0 / double(clock.restart());
    QTest::mouseRelease(view, Qt::LeftButton, {}, canvas.mapFromScene(from + QPointF(0, 30)));
    std::printf("%-44s %6.0f frames a second; letting go takes %lld ms\n", what, framesPerSecond, clock.elapsed());
    canvas.document().workspace().history().undo();
    while (!canvas.document().workspace().analysis()) QTest::qWait(10);
}

}  // namespace

int main(int argc, char** argv) {
    const QTemporaryDir home;
    qputenv("XDG_DATA_HOME", home.path().toUtf8());
    qputenv("XDG_CONFIG_HOME", home.path().toUtf8());
    const QApplication application(argc, argv);
    const QString file = home.filePath("Large.xml");
    test::writeFile(file, largeDiagram());
    MainWindow window;
    window.show();
    QTest::qWait(100);

    QElapsedTimer clock;
    clock.start();
    window.openProject(file);
    auto* canvas = window.findChild<Canvas*>();
    if (!canvas) return 1;
    canvas->viewport()->repaint();
    std::printf("%-44s %6lld ms\n", "From the file to a drawn diagram", clock.elapsed());
    while (!window.workspace()->analysis()) QTest::qWait(10);
    const auto state = canvas->document().state();
    if (window.workspace()->analysis()->hasErrors() ||
        std::ranges::count(state->diagram.nodes, fbd::Kind::Block, &fbd::Node::kind) != 1000)
        return 1;

    const fbd::Node& timer =
        *std::ranges::find(state->diagram.nodes, "TON", [](const fbd::Node& node) { return node.text.text; });
    drag("Dragging a block", *canvas, timer);
    canvas->findChild<QAction*>("selectAll")->trigger();
    drag("Dragging all blocks", *canvas, timer);
    canvas->fit();
    canvas->sheet().select({{timer.id}});
    drag("Dragging a block, with all in view", *canvas, timer);
    return 0;
}
