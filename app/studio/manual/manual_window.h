#pragma once

#include <QWidget>

class QLineEdit;
class QListWidget;

namespace bumpless {

class ManualPage;

/// The manual, with its contents and a search through them.
class ManualWindow : public QWidget {
    Q_OBJECT

public:
    ManualWindow();

    /// Comes to the front with a topic such as "reference/upgrade.md#checks", and selects the word there, if one is
    /// given.
    void showTopic(const QString& topic, const QString& word = {});

private:
    void listPages();
    void filter();
    void followPage();

    QLineEdit* sought_;
    QListWidget* contents_;
    ManualPage* page_;
};

}  // namespace bumpless
