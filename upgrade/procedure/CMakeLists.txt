bumpless_library(upgrade_procedure DEPENDS boot_api controller_link PRIVATE symbols vm)
