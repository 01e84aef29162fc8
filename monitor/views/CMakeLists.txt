bumpless_library(monitor_views QT DEPENDS session theme)
