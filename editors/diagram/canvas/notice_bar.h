#pragma once

#include <QWidget>

#include "editors/diagram/fbd/diagram_document.h"

class QComboBox;
class QLabel;
class QLineEdit;
class QPushButton;

namespace bumpless {

/// The line below a canvas: a hint, a refusal, or an offer to declare a name or to update blocks.
class NoticeBar : public QWidget {
    Q_OBJECT

public:
    /// The focus goes back to `canvas`.
    NoticeBar(DiagramDocument& document, QWidget* canvas);

    void say(const QString& text, bool isRefusal);
    /// If the box names something unknown. With `focused`, Enter declares it.
    void offerToDeclare(fbd::Id box, bool focused);

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    void accept();

    DiagramDocument& document_;
    QWidget* canvas_;
    QLabel* text_;
    QComboBox* section_;
    QLineEdit* type_;
    QPushButton* button_;
    QString undeclared_;
};

}  // namespace bumpless
