#pragma once

#include "compiler/backend/codegen/layout.h"
#include "compiler/backend/image/compile.h"
#include "editors/document/workspace.h"

namespace bumpless {

/// Compiles each new analysis of a workspace, off the GUI thread.
class BackgroundBuild : public QObject {
    Q_OBJECT

public:
    struct Result {
        std::shared_ptr<const Analysis> source;    ///< the workspace's
        std::shared_ptr<const Analysis> analysis;  ///< which the layout points into
        build::Application application;
        codegen::Layout layout;
        QString failure;  ///< why there is no application
    };

    explicit BackgroundBuild(Workspace& workspace);
    ~BackgroundBuild() override;

    /// Null while it is out of date.
    std::shared_ptr<const Result> result() const;
    const QString& projectPath() const { return workspace_.path(); }
    /// For when somebody waits for the result.
    void hurry() { workspace_.hurry(); }

Q_SIGNALS:
    void finished();

private:
    Workspace& workspace_;
    std::shared_ptr<const Result> result_;
    QThreadPool worker_;
};

}  // namespace bumpless
