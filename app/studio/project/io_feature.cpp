// The field I/O page, with the health of the connected controller's devices.

#include "app/studio/shell/features.h"
#include "app/studio/shell/shell.h"
#include "editors/field_io/io_page.h"
#include "monitor/views/session.h"

namespace bumpless {

void addIoFeature(Shell& shell) {
    const auto make = [&shell] {
        auto* page = new IoPage(*shell.workspace());
        const auto showHealth = [page, &session = shell.session()] {
            page->setHealth(session.state() == Session::State::Online ? std::optional(session.status().io)
                                                                      : std::nullopt);
        };
        QObject::connect(&shell.session(), &Session::updated, page, showHealth);
        showHealth();
        return page;
    };
    shell.addCommand(
        {"fieldIo", Shell::tr("Field &I/O"), Shell::Menu::Project, Shell::Needs::Project, {}, Icon::Device},
        [&shell, make] { shell.showPage("io", Shell::tr("Field I/O"), make); });
}

}  // namespace bumpless
