#include "resources/theme/hint.h"

#include <QAbstractItemView>
#include <QLabel>
#include <QVBoxLayout>

namespace bumpless {
namespace {

constexpr const char* kName = "hint";

QLabel* addLabel(QAbstractItemView* view) {
    auto* label = new QLabel;
    label->setObjectName(kName);
    label->setTextFormat(Qt::PlainText);
    label->setAlignment(Qt::AlignCenter);
    label->setWordWrap(true);
    label->setForegroundRole(QPalette::PlaceholderText);
    label->setAttribute(Qt::WA_TransparentForMouseEvents);
    auto* layout = new QVBoxLayout(view->viewport());
    layout->setSizeConstraint(QLayout::SetNoConstraint);
    layout->setContentsMargins(12, 0, 12, 0);
    layout->addWidget(label);

    const QAbstractItemModel* model = view->model();
    const auto update = [label, model] { label->setVisible(model->rowCount() == 0); };
    QObject::connect(model, &QAbstractItemModel::rowsInserted, label, update);
    QObject::connect(model, &QAbstractItemModel::rowsRemoved, label, update);
    QObject::connect(model, &QAbstractItemModel::modelReset, label, update);
    QObject::connect(model, &QAbstractItemModel::layoutChanged, label, update);
    update();
    return label;
}

}  // namespace

void hintWhenEmpty(QAbstractItemView* view, const QString& text) {
    auto* label = view->viewport()->findChild<QLabel*>(kName);
    (label ? label : addLabel(view))->setText(text);
}

}  // namespace bumpless
