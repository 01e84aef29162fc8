// No live value may hide a wire, a pin or another value, and none may go missing for that.

#include <QDirIterator>
#include <QPainter>
#include <QTest>
#include <random>

#include "compiler/graphical/fbd/arrange.h"
#include "editors/diagram/canvas/diagram_scene.h"
#include "tests/support/paths.h"
#include "tests/support/samples/drawing.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

/// Every variable has a value, whose length depends on its name and on the round.
class AnyValues : public LiveValues {
public:
    bool isOnline() const override { return online; }
    Value value(const QString& name) const override {
        const QStringList texts{
            "TRUE", "FALSE", "7", "-32768", "T#1m12s345ms", "-1.2345678E-05", "'a long text in a string'"};
        if (name.isEmpty()) return {};
        asked.insert(name);
        const std::size_t hash = qHash(name, round);
        return {texts[qsizetype(hash % texts.size())], hash / 8 % 5 == 0};
    }
    void subscribe(QObject*, std::function<QStringList()>) override {}
    void offerActs(QMenu&, const QString&, const QString&) override {}

    bool online = true;
    std::size_t round = 0;
    mutable QSet<QString> asked;
};

/// Blocks of many kinds, wired at random. They lie close together, as when they are typed, or else are laid out.
std::string randomDiagram(unsigned seed) {
    std::mt19937 random(seed);
    Drawing sheet;
    std::string declarations;
    std::vector<fbd::Feed> outputs;
    const auto variable = [&] {
        const std::string name = std::string(1 + random() % 8, 'v') + std::to_string(sheet.diagram.nodes.size());
        declarations += name + " : BOOL; ";
        return name;
    };
    const auto feed = [&]() -> fbd::Feed {
        if (random() % 6 == 0) return {};
        return outputs.empty() || random() % 3 == 0 ? sheet.input(variable()) : outputs[random() % outputs.size()];
    };
    for (unsigned block = 0, count = 3 + random() % 10; block < count; ++block) {
        const std::string type = std::array{"AND", "OR", "TON", "CTUD", "RS"}[random() % 5];
        const std::string instance = type == "AND" || type == "OR" ? "" : "block" + std::to_string(block);
        if (!instance.empty()) declarations += instance + " : " + type + "; ";
        const fbd::Id id = sheet.block(type, {feed(), feed()}, instance, random() % 5 == 0);
        sheet[id].outputs[0].negated = random() % 4 == 0;
        for (const fbd::Pin& pin : sheet[id].outputs) outputs.push_back({id, pin.name});
        if (random() % 2 == 0)
            sheet.add(random() % 4 == 0 ? fbd::Kind::InOut : fbd::Kind::Output, variable(), {outputs.back()});
    }
    fbd::Point next;
    for (int tallest = 0; fbd::Node & node : sheet.diagram.nodes) {
        if (next.x > 600) next = {0, next.y + std::exchange(tallest, 0) + 20};
        node.at = {next.x, next.y + int(random() % 2) * 10};
        next.x += node.width + 20 + int(random() % 3) * 10;
        tallest = std::max(tallest, node.height + 10);
    }
    if (seed % 3 == 0) fbd::arrange(sheet.diagram);
    return sheet.file("PROGRAM Main VAR " + declarations + "END_VAR END_PROGRAM");
}

}  // namespace

class ValuePlacesTest : public QObject {
    Q_OBJECT

    /// Judges by the picture of the diagram without values, and not by the areas that the editor thinks are taken.
    static void verifyPlaces(const std::shared_ptr<const DiagramState>& state) {
        AnyValues live;
        DiagramScene scene(&live);
        scene.show(state);
        scene.setInstance(assist::instancesOf(state->analysis->model, *state->pou).at(0));
        const QRect area = scene.content().adjusted(-500, -400, 500, 400).toRect();
        QImage bare(area.size(), QImage::Format_Alpha8);
        bare.fill(0);
        live.online = false;
        QPainter painter(&bare);
        scene.render(&painter, bare.rect(), area);
        live.online = true;
        for (live.round = 0; live.round < 3; ++live.round) {
            QSet<QString> shown;
            const std::vector<ValueLayer::Label> labels = scene.values().labelsIn(area);
            for (const ValueLayer::Label& label : labels) {
                const QString name = scene.nameAt(*scene.node(label.pin.node), label.pin).text.c_str();
                shown << name;
                const QRect box = label.tag.box.toRect().translated(-area.topLeft()).adjusted(1, 1, -1, -1);
                for (int y = box.top(); y <= box.bottom(); ++y) {
                    const std::span row(bare.constScanLine(y) + box.left(), std::size_t(box.width()));
                    QVERIFY2(std::ranges::max(row) == 0, qPrintable(name + " hides something"));
                }
                const auto touches = [&](const ValueLayer::Label& other) {
                    return other.tag.box.intersects(label.tag.box);
                };
                QCOMPARE(std::ranges::count_if(labels, touches), 1);
                QVERIFY(label.tag.box.width() >= Tag::widthFor(label.tag.text, label.tag.pixels));
                // One that is not beside its node says whose it is.
                const auto near = scene.nodesIn(label.tag.box.adjusted(-72, -4, 50, 4));
                const fbd::Node& node = *scene.node(label.pin.node);
                const std::string& pin = label.pin.in(state->diagram)->name;
                const QString caption = QString::fromStdString(pin.empty() ? node.text.text : "." + pin) + " ";
                QVERIFY(label.leader ? label.tag.text.contains(caption) : std::ranges::count(near, &node) == 1);
            }
            QVERIFY(!shown.isEmpty());
            QCOMPARE(shown, live.asked);
        }
    }

private Q_SLOTS:
    void inEveryExample() {
        int diagrams = 0;
        for (QDirIterator file(sourcePath("resources/examples"), {"*.xml"}, QDir::Files, QDirIterator::Subdirectories);
             file.hasNext();) {
            const QFileInfo found = file.nextFileInfo();
            const auto analysis = analyse(loadProject({found.path().toStdString()}).files);
            const auto own = std::ranges::find(analysis->files, found.filePath().toStdString(), &SourceFile::path);
            for (const auto& state : diagramsOf(*own, std::uint32_t(own - analysis->files.begin()), analysis)) {
                verifyPlaces(state);
                ++diagrams;
            }
        }
        QVERIFY(diagrams >= 2);
    }

    void inRandomDiagrams() {
        for (unsigned seed = 1; seed <= 60; ++seed) {
            const SourceFile file{"Main.xml", randomDiagram(seed)};
            verifyPlaces(diagramsOf(file, 0, analyse({file})).at(0));
            QVERIFY2(!QTest::currentTestFailed(), qPrintable(QString("with the seed %1").arg(seed)));
        }
    }
};

QTEST_MAIN(ValuePlacesTest)
#include "value_places_test.moc"
