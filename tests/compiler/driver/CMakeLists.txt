bumpless_tests(DEPENDS build driver large_project project simulation)
