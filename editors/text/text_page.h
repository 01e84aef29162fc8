#pragma once

#include <QWidget>

#include "editors/document/editor.h"

namespace bumpless {

class FindBar;
class LiveValues;
class StEditor;
class Workspace;

/// A file's text, with a bar to search it and the caret's position.
class TextPage : public QWidget, public Editor {
    Q_OBJECT

public:
    TextPage(Workspace& workspace, std::uint32_t file, LiveValues& live);

    StEditor& text() const { return *text_; }
    FindBar& findBar() const { return *findBar_; }

    bool shows(Span place) const override;
    void reveal(Span place) override;
    std::optional<Span> position() const override { return caret(); }
    std::optional<Span> caret() const override;
    bool fillMenu(QMenu& menu) override;
    QString selectedText() const override;
    bool openFind() override;
    void showInstance(const QString& pou, const QString& instance) override;

private:
    StEditor* text_;
    FindBar* findBar_;
};

}  // namespace bumpless
