bumpless_library(rewrite DEPENDS syntax semantics)
