#pragma once

#include <QComboBox>

#include "editors/diagram/canvas/canvas.h"
#include "editors/diagram/canvas/notice_bar.h"
#include "editors/diagram/canvas/text_entry.h"
#include "editors/diagram/fbd/diagram_editor.h"
#include "tests/app/studio/steps.h"

namespace bumpless::test {

/// Works the canvas that is in front. Nodes go by their text, and pins by "TEXT.PIN".
class Hand {
public:
    explicit Hand(Driver& user) : user_(user) {}

    Canvas& canvas() const { return user_.visible<DiagramEditor>()->canvas(); }
    const DiagramState& state() const { return *canvas().document().state(); }
    QString notice() const { return user_.visible<NoticeBar>()->findChild<QLabel*>()->text(); }

    const fbd::Node& node(const QString& text) const {
        for (const fbd::Node& each : state().diagram.nodes)
            if (each.text.text == text.toStdString()) return each;
        throw std::runtime_error("no node " + text.toStdString());
    }

    PinRef pin(const QString& path, bool output) const {
        const fbd::Node& owner = node(path.section('.', 0, 0));
        const std::string name = path.section('.', 1).toStdString();
        return {
            owner.id, output,
            std::size_t(output ? owner.output(name) - owner.outputs.data() : owner.input(name) - owner.inputs.data())};
    }
    QPointF at(const QString& path, bool output) const { return canvas().sheet().pointOf(pin(path, output)); }
    static QPointF middleOf(const fbd::Node& of) { return toScene(of.at) + QPointF(of.width / 2.0, 10); }

    void click(QPointF point) {
        QTest::mouseClick(canvas().viewport(), Qt::LeftButton, {}, canvas().mapFromScene(point));
    }

    void drag(QPointF from, QPointF to, bool abandon = false) {
        QWidget* view = canvas().viewport();
        QTest::mousePress(view, Qt::LeftButton, {}, canvas().mapFromScene(from));
        QTest::mouseMove(view, canvas().mapFromScene((from + to) / 2));
        QTest::mouseMove(view, canvas().mapFromScene(to));
        if (abandon) QTest::keyClick(&canvas(), Qt::Key_Escape);
        QTest::mouseRelease(view, Qt::LeftButton, {}, canvas().mapFromScene(to));
    }
    void wire(const QString& output, const QString& input) { drag(at(output, true), at(input, false)); }

    void fillIn(const QString& text) { Driver::typeInto(user_.visible<TextEntry>()->findChild<QLineEdit*>(), text); }
    void type(QPointF point, const QString& text) {
        click(point);
        QTest::keyClicks(&canvas(), text.left(1));
        fillIn(text.mid(1));
    }
    void act(const QString& id) { canvas().findChild<QAction*>(id)->trigger(); }
    void chooseAt(QPointF point, const QString& entry) {
        click(point);
        QMenu menu;
        user_.visible<DiagramEditor>()->fillMenu(menu);
        QVERIFY2(choose(menu, entry), qPrintable(entry));
    }

    void awaitAnalysis() const {
        await("an analysis", [&] { return user_.window->workspace()->analysis() != nullptr; });
    }
    void awaitValue(const QString& path, const QString& value) const {
        await(path + " = " + value,
              [&] { return canvas().sheet().valueAt(node(path.section('.', 0, 0)), pin(path, true)).text == value; });
    }

private:
    Driver& user_;
};

inline void addDiagram(Driver& user, const QString& kind, const QString& name) {
    changeInTree(user, "POUs", kind, "");
    QTest::keyClick(user.visible<QDialog>()->findChild<QComboBox*>(), Qt::Key_Down);
    Driver::typeInto(user.visible<QDialog>()->findChild<QLineEdit*>(), name);
    Hand(user).awaitAnalysis();
}

}  // namespace bumpless::test
