#include "app/studio/shell/page_tabs.h"

#include <QLayout>
#include <QStackedWidget>
#include <QTabBar>
#include <QToolButton>

namespace bumpless {

PageTabs::PageTabs() {
    setDocumentMode(true);
    setMovable(true);
    tabBar()->setFocusPolicy(Qt::TabFocus);
    connect(this, &QTabWidget::tabBarClicked, this, [this](int index) {
        if (index < 0) return;
        setCurrentIndex(index);
        currentWidget()->setFocus();
    });
}

QWidget* PageTabs::page(const QString& id, const QString& title, const std::function<QWidget*()>& make) {
    for (int index = 0; index < count(); ++index) {
        if (widget(index)->objectName() != id) continue;
        setCurrentIndex(index);
        return currentWidget();
    }
    QWidget* made = make();
    insertPage(count(), made, id, QString(title).replace("&", "&&"));
    setCurrentWidget(made);
    return made;
}

void PageTabs::replacePage(int index, QWidget* other) {
    insertPage(index + 1, other, widget(index)->objectName(), tabText(index));
    delete widget(index);
}

void PageTabs::insertPage(int index, QWidget* made, const QString& id, const QString& label) {
    made->setObjectName(id);
    // The style's own close button is red, which is kept for faults.
    auto* closer = new QToolButton;
    closer->setText("×");
    closer->setToolTip(tr("Close"));
    closer->setAutoRaise(true);
    closer->setFixedSize(18, 18);
    connect(closer, &QToolButton::clicked, this, [this, made] { closePage(made); });
    tabBar()->setTabButton(insertTab(index, made, label), QTabBar::RightSide, closer);
}

void PageTabs::setBanner(QWidget* banner) {
    findChild<QStackedWidget*>(QString(), Qt::FindDirectChildrenOnly)->layout()->setMenuBar(banner);
}

void PageTabs::closePage(QWidget* which) {
    const bool hadFocus = which->isAncestorOf(window()->focusWidget());
    delete which;
    if (count() == 0) return Q_EMIT emptied();
    if (hadFocus) currentWidget()->setFocus();
}

void PageTabs::turn(int pages) {
    setCurrentIndex((currentIndex() + pages + count()) % count());
    currentWidget()->setFocus();
}

}  // namespace bumpless
