#pragma once

#include "compiler/formats/plcopen/edit.h"
#include "compiler/graphical/fbd/order.h"
#include "compiler/graphical/fbd/routing.h"
#include "compiler/tooling/rewrite/declarations.h"
#include "editors/document/workspace.h"

namespace bumpless {

/// A pin, by what outlasts a change of its diagram.
struct PinRef {
    fbd::Id node = 0;
    bool output = false;
    std::size_t index = 0;
    auto operator<=>(const PinRef&) const = default;

    /// Null if it is gone.
    fbd::Pin* in(fbd::Diagram& diagram) const;
    const fbd::Pin* in(const fbd::Diagram& diagram) const { return in(const_cast<fbd::Diagram&>(diagram)); }
};

/// A diagram at one moment, with all that follows from it. It never changes.
struct DiagramState {
    plcopen::Sheet sheet;
    fbd::Diagram diagram;
    std::vector<fbd::Id> order;
    fbd::Ranks ranks;
    std::vector<fbd::Wire> wires;
    std::vector<fbd::Id> outdated;             ///< blocks with wires on pins that their type has lost
    std::shared_ptr<const Analysis> analysis;  ///< may be older than the diagram, but is never null
    const sem::Pou* pou = nullptr;             ///< in that analysis, if it is there
    std::vector<Diagnostic> problems;          ///< none while the analysis is older
};

/// For a diagram that is only looked at. Throws std::runtime_error if the file is malformed.
std::vector<std::shared_ptr<const DiagramState>> diagramsOf(const SourceFile& file, std::uint32_t index,
                                                            const std::shared_ptr<const Analysis>& analysis = nullptr);

/// One diagram of a workspace. An edit rewrites its file, so it shares the undo history with all text.
class DiagramDocument : public QObject {
    Q_OBJECT

public:
    /// Throws std::runtime_error if the file has no such diagram.
    DiagramDocument(Workspace& workspace, std::uint32_t file, std::size_t sheet, QObject* parent = nullptr);

    Workspace& workspace() const { return workspace_; }
    std::shared_ptr<const DiagramState> state();
    const plcopen::Sheet& sheet();
    /// Out of sight it takes a new analysis in only after a while, since many diagrams may be open.
    void setInSight(bool inSight);

    // Each is one undo step. A std::runtime_error from `change` leaves all as it was, and is passed to refused().
    bool edit(const QString& title, const std::function<void(fbd::Diagram&)>& change);
    bool editAndDeclare(const QString& title, const std::function<void(fbd::Diagram&, rewrite::Declarations&)>& change);

Q_SIGNALS:
    void changed();
    /// Its POU was deleted.
    void vanished();
    void refused(const QString& reason);

private:
    void reload();
    void refresh();
    /// `change` returns the text into which the diagram is written.
    bool commit(const QString& title, const std::function<std::string(fbd::Diagram&)>& change);

    Workspace& workspace_;
    std::uint32_t file_;
    std::size_t sheetNumber_;
    plcopen::Sheet sheet_;
    fbd::Diagram stored_;
    bool textChanged_ = true, analysisChanged_ = false, inSight_ = true;
    std::shared_ptr<const DiagramState> state_;
    QTimer catchUp_;
};

}  // namespace bumpless
