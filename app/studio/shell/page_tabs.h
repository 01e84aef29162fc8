#pragma once

#include <QTabWidget>
#include <functional>

namespace bumpless {

/// The pages in the middle of the window.
class PageTabs : public QTabWidget {
    Q_OBJECT

public:
    PageTabs();

    /// Raises the page with that id, making it if need be.
    QWidget* page(const QString& id, const QString& title, const std::function<QWidget*()>& make);
    /// It stands above whichever page is in front.
    void setBanner(QWidget* banner);
    void closePage(QWidget* which);
    /// Raises the page that many tabs further on, going round at the ends.
    void turn(int pages);

protected:
    /// One that is not in front, keeping its id and its title.
    void replacePage(int index, QWidget* other);

Q_SIGNALS:
    /// The last page has been closed.
    void emptied();

private:
    void insertPage(int index, QWidget* made, const QString& id, const QString& label);
};

}  // namespace bumpless
