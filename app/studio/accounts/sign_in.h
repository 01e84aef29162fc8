#pragma once

#include <QString>
#include <functional>

#include "monitor/client/target.h"

class QWidget;

namespace bumpless {

using SignedIn = std::function<void(client::Target)>;

/// Asks for what is missing of addresses, user and password. It shows the station's certificate on first contact and
/// pins it, and stops if it has changed. `done` gets a target that has logged in.
void signIn(QWidget* parent, const QString& addresses, const QString& user, SignedIn done);

/// To a station whose certificate is known, as another account.
void signInAgain(QWidget* parent, const client::Target& station, SignedIn done);

}  // namespace bumpless
