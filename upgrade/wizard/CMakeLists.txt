bumpless_library(upgrade_wizard QT DEPENDS upgrade_history theme PRIVATE session trend_views)
