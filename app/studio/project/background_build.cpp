#include "app/studio/project/background_build.h"

#include <filesystem>
#include <ranges>

#include "editors/document/responsive.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {
namespace {

/// Files that were added, moved or deleted here lie otherwise than when the project is opened again. The application
/// must be the same then.
std::shared_ptr<const Analysis> asIfReopened(const std::shared_ptr<const Analysis>& analysis, build::Storage& storage) {
    std::map<std::filesystem::path, std::size_t> order;
    for (std::size_t i = 0; i < analysis->projectFileCount; ++i) {
        const auto& [path, text] = analysis->files[i];
        std::error_code absent;
        if (!text.empty() || std::filesystem::file_size(path, absent) == 0) order[path] = i;
    }
    if (order.size() == analysis->projectFileCount && std::ranges::is_sorted(order | std::views::values))
        return analysis;
    std::vector<SourceFile> files;
    for (const auto all = std::exchange(storage.files, {}); const std::size_t i : order | std::views::values) {
        files.push_back(analysis->files[i]);
        storage.files.push_back(all[i]);
    }
    return analyse(std::move(files));
}

}  // namespace

BackgroundBuild::BackgroundBuild(Workspace& workspace) : workspace_(workspace) {
    worker_.setMaxThreadCount(1);
    connect(&workspace, &Workspace::analysed, this, [this] {
        worker_.clear();
        build::Storage storage{workspace_.encodings(), workspace_.settingsEncoding()};
        worker_.start([this, analysis = workspace_.analysis(), settings = workspace_.settings(), storage]() mutable {
            giveWayToWindows();
            auto built = std::make_shared<Result>();
            built->source = analysis;
            try {
                built->analysis = analysis->hasErrors() ? analysis : asIfReopened(analysis, storage);
                if (built->analysis->hasErrors())
                    throw std::runtime_error(tr("The project has errors. See Problems.").toStdString());
                built->application = build::compile(*built->analysis, settings, false, storage);
                built->layout = codegen::layOut(built->analysis->model);
            } catch (const std::exception& error) {
                built->failure = translated(messageOf(error));
            }
            QMetaObject::invokeMethod(this, [this, built] {
                releaseInBackground(std::exchange(result_, built));
                if (result()) Q_EMIT finished();
            });
        });
    });
}

BackgroundBuild::~BackgroundBuild() { releaseInBackground(std::move(result_)); }

std::shared_ptr<const BackgroundBuild::Result> BackgroundBuild::result() const {
    return result_ && result_->source == workspace_.analysis() ? result_ : nullptr;
}

}  // namespace bumpless
