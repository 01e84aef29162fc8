bumpless_library(library)
file(GLOB blocks CONFIGURE_DEPENDS *.st)
bumpless_embed(library library_sources.inc FILES ${blocks})
