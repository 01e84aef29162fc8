bumpless_library(trend_views QT DEPENDS theme trend_setup reception_delay messages PRIVATE Qt6::Charts)
