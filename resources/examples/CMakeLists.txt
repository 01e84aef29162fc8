bumpless_library()
file(GLOB files CONFIGURE_DEPENDS */*.st */*.xml */project.json)
bumpless_embed(resources_examples example_files.inc FILES ${files})
