bumpless_library(examples)
file(GLOB files CONFIGURE_DEPENDS */*.st */*.xml */project.json)
bumpless_embed(examples example_files.inc FILES ${files})
