#include "editors/text/search_fields.h"

#include <QAction>
#include <QLineEdit>

namespace bumpless {
namespace {

QLineEdit* newSearchField(QWidget* owner, const QString& purpose) {
    constexpr int kLongest = 1000;
    auto* field = new QLineEdit(owner);
    field->setPlaceholderText(purpose);
    field->setMaxLength(kLongest);
    return field;
}

QAction* newOption(QWidget* owner, const QString& text, const QString& meaning) {
    auto* option = new QAction(text, owner);
    option->setCheckable(true);
    option->setToolTip(meaning);
    return option;
}

}  // namespace

SearchFields::SearchFields(QWidget* owner)
    : sought(newSearchField(owner, QObject::tr("Find"))),
      replacement(newSearchField(owner, QObject::tr("Replace with"))),
      sameCase(newOption(owner, QObject::tr("Case"), QObject::tr("Capital and small letters must match"))),
      wholeWords(newOption(owner, QObject::tr("Word"), QObject::tr("Only whole words"))),
      pattern(newOption(owner, QObject::tr("Pattern"),
                        QObject::tr("A regular expression. In the replacement, \\1 to \\9 stand for its groups"))) {}

Search::Query SearchFields::query() const {
    return {sought->text(), replacement->text(), sameCase->isChecked(), wholeWords->isChecked(), pattern->isChecked()};
}

}  // namespace bumpless
