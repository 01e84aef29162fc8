bumpless_library(trend_views QT DEPENDS theme trend_setup PRIVATE Qt6::Charts)
