#pragma once

#include <QHash>
#include <QObject>
#include <span>

#include "compiler/analysis/analyse.h"
#include "compiler/tooling/assist/scope.h"

class QMenu;

namespace bumpless {

class LiveValues;
class StEditor;
class Workspace;

/// Shows the live values of the variables that a line declares or uses at its end, for one chosen instance of each
/// POU.
class InlineValues : public QObject {
    Q_OBJECT

public:
    InlineValues(StEditor& editor, Workspace& workspace, LiveValues& live);

    /// The NAMEs of the variables on the visible lines.
    QStringList visibleNames();
    void showInstance(const QString& pou, const QString& instance);
    /// Whose values show in the POU there; empty if none do.
    QString instanceAt(std::uint32_t offset) const;
    /// For the variable at that place, and the instances of its POU.
    void offerActs(QMenu& menu, std::uint32_t offset);
    void paint();

private:
    struct Use {
        Span span;
        const sem::Variable* root;
        const sem::Pou* pou;  // null in the declaration of a global
        std::shared_ptr<const assist::Instance> instance;
        mutable std::optional<assist::LiveName> name = {};  // found once it is in sight
    };

    void outdate();
    void findUses();
    std::shared_ptr<const assist::Instance> instanceOf(const sem::Pou& pou);
    QString labelOf(const Use& use) const;
    const assist::LiveName& nameOf(const Use& use) const;
    std::span<const Use> visibleUses() const;

    StEditor& editor_;
    Workspace& workspace_;
    LiveValues& live_;
    QHash<QString, QString> chosen_, instances_;  // by POU: those that were asked for, and those that show
    std::shared_ptr<const Analysis> analysis_;    // which the uses point into
    std::vector<Use> uses_;
    bool outdated_ = true;
};

}  // namespace bumpless
