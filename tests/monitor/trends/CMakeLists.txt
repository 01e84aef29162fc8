bumpless_library(trend_samples DEPENDS trends)
bumpless_tests(DEPENDS trend_samples trend_setup RapidCheck::RapidCheck)
