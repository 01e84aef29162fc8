#pragma once

#include <QString>
#include <optional>

#include "compiler/syntax/source.h"

class QMenu;

namespace bumpless {

/// What tabs and commands may ask of a page that edits the project, whatever its language.
class Editor {
public:
    virtual ~Editor() = default;

    /// Whether a change at that place can be seen here.
    virtual bool shows(Span place) const = 0;
    virtual void reveal(Span place) = 0;
    /// A place that leads back to this page, if there is one.
    virtual std::optional<Span> position() const { return std::nullopt; }
    /// The name at the caret, or in what is selected.
    virtual std::optional<Span> caret() const = 0;
    /// With what can be done at the caret or with the selection. Returns false if it has no menu of its own.
    virtual bool fillMenu(QMenu& /*menu*/) { return false; }
    /// Chooses the instance of a POU whose live values show.
    virtual void showInstance(const QString& /*pou*/, const QString& /*instance*/) {}
    virtual QString selectedText() const { return {}; }
    /// Opens its own means of finding text. Returns false if it has none.
    virtual bool openFind() { return false; }
    /// Takes an entry that is still being typed, as Enter would.
    virtual void finishEntry() {}
    /// Adds a call of a block or function, if that can be done without typing.
    virtual void insertCall(const QString& /*name*/) {}
};

}  // namespace bumpless
