bumpless_library(boot_api DEPENDS protocol unit_folder PRIVATE vm OpenSSL::Crypto)
