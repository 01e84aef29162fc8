#pragma once

#include <QTextBrowser>

namespace bumpless {

/// Shows the manual's Markdown, which is built into the program, and follows its links.
class ManualPage : public QTextBrowser {
    Q_OBJECT

public:
    ManualPage();

    /// Of a topic such as "reference/upgrade.md" or "reference/upgrade.md#checks", relative to docs/.
    static QUrl urlOf(const QString& topic);
    /// Empty if there is no such page.
    static QString markdownOf(const QUrl& page);

    const QUrl& shown() const { return shown_; }
    /// Selects the first place where the word stands, and scrolls to it.
    void reveal(const QString& word);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void typeset();
    void fitPictures();
    void scrollToHeading(const QString& anchor);

    QUrl shown_;
};

}  // namespace bumpless
