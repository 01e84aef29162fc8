bumpless_library(upgrade_wizard QT DEPENDS upgrade_history messages theme PRIVATE project session trend_views)
