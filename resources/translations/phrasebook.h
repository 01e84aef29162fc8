#pragma once

#include <QStringList>
#include <QTranslator>
#include <vector>

namespace bumpless {

/// Translates messages that come as finished English text, by finding the patterns that they were made from. A
/// controller cannot do it instead: workstations of several languages watch it, and it stores what it has said.
class Phrasebook : public QTranslator {
public:
    static constexpr const char* kContext = "Messages";

    struct Phrase {
        QStringList pieces;  ///< The English around its placeholders.
        QString translation;
        QList<bool> takesWord = {};  ///< For each placeholder: %L1 stands for a word of ours, %1 may stand for a name.
    };

    using QTranslator::QTranslator;

    /// Reads Linguist's own file, since a compiled one cannot list its patterns. Throws std::runtime_error.
    void read(const QString& path);

    bool isEmpty() const override { return phrases_.empty(); }
    QString translate(const char* context, const char* message, const char*, int) const override;

private:
    std::vector<Phrase> phrases_;
};

}  // namespace bumpless
