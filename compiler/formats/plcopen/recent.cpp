#include "compiler/formats/plcopen/recent.h"

#include <mutex>

#include "compiler/formats/plcopen/document.h"

namespace bumpless::plcopen {

std::shared_ptr<const Element> recentDocument(std::string_view text, std::optional<std::uint32_t> file) {
    static std::mutex guard;
    static std::string lastText;
    static std::shared_ptr<const Element> last;
    if (const std::lock_guard lock(guard);
        last && lastText == text && file.value_or(last->span.file) == last->span.file)
        return last;
    auto document = std::make_shared<const Element>(readDocument(text, file.value_or(0)));
    const std::lock_guard lock(guard);
    lastText = text;
    return last = std::move(document);
}

}  // namespace bumpless::plcopen
