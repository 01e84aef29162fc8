bumpless_tests(DEPENDS field_io io_binding build plant_fixture PROGRAMS bumpless-plant)
