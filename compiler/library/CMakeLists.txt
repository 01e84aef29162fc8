bumpless_library()
file(GLOB blocks CONFIGURE_DEPENDS *.st)
bumpless_embed(compiler_library library_sources.inc FILES ${blocks})
