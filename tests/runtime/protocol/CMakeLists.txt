bumpless_tests(DEPENDS protocol RapidCheck::RapidCheck)
