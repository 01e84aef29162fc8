#pragma once

#include <QObject>
#include <string_view>

namespace bumpless {

class StEditor;
class Workspace;

/// Completion, call tips and indentation.
class TypingAids : public QObject {
    Q_OBJECT

public:
    TypingAids(StEditor& editor, Workspace& workspace);

    /// After the editor has taken the key.
    void typed(QChar character);
    /// Unless it was `asked` for, the list waits for a dot, a bracket or two letters.
    void offerCompletions(bool asked);

private:
    std::string_view textBeforeCaret() const;
    void showCallTip();
    void indent(bool newLine);

    StEditor& editor_;
    Workspace& workspace_;
};

}  // namespace bumpless
