#pragma once

#include <QWidget>

#include "editors/diagram/fbd/diagram_document.h"
#include "editors/document/editor.h"

class QComboBox;
class QMenu;

namespace bumpless {

class Canvas;
class DiagramActions;
class LiveValues;
class VariableTable;

/// One diagram with its tools, its POU's variable table, and the choice of the instance whose values show.
class DiagramEditor : public QWidget, public Editor {
    Q_OBJECT

public:
    /// Throws std::runtime_error if the file has no such diagram.
    DiagramEditor(Workspace& workspace, std::uint32_t file, std::size_t sheet, LiveValues& live);

    Canvas& canvas() const { return *canvas_; }
    QString title() const;

    bool shows(Span place) const override;
    void reveal(Span place) override;
    std::optional<Span> position() const override;
    std::optional<Span> caret() const override;
    bool fillMenu(QMenu& menu) override;
    void showInstance(const QString& pou, const QString& instance) override;
    void finishEntry() override;
    void insertCall(const QString& name) override;

Q_SIGNALS:
    /// Lets the window add its commands for the name at the caret.
    void menuOpening(QMenu& menu);
    /// The instance is a NAME, or empty.
    void blockOpened(const QString& type, const QString& instance);
    void titleChanged();
    void vanished();

protected:
    void showEvent(QShowEvent*) override { document_->setInSight(true); }
    void hideEvent(QHideEvent*) override { document_->setInSight(false); }

private:
    void listInstances();
    void openBlock(fbd::Id id);
    QStringList visibleNames() const;

    LiveValues& live_;
    DiagramDocument* document_;
    Canvas* canvas_;
    DiagramActions* actions_;
    QComboBox* instances_;
    VariableTable* table_;
};

}  // namespace bumpless
