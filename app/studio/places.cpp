#include "app/studio/places.h"

#include <QFileInfo>

namespace bumpless {

QString describePlace(const Analysis& analysis, Span place) {
    const auto& [path, text] = analysis.files[place.file];
    for (const ast::Pou& pou : analysis.trees[place.file]->pous)
        if (pou.drawn && pou.span.holds(place)) return QString::fromStdString(pou.name.text) + " (FBD)";
    return QFileInfo(path.c_str()).fileName() + ":" + QString::number(positionOf(text, place.begin).line);
}

QString textAt(const Analysis& analysis, Span place) {
    const auto& [path, text] = analysis.files[place.file];
    const bool whole = !hasExtension(path, ".xml");
    const std::size_t begin = whole ? std::string_view(text).substr(0, place.begin).rfind('\n') + 1 : place.begin;
    const std::size_t end = whole ? text.find('\n', begin) : place.end;
    return QString::fromStdString(text.substr(begin, std::min<std::size_t>(end - begin, 400))).simplified();
}

}  // namespace bumpless
