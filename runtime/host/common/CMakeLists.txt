bumpless_library(host_common DEPENDS protocol redundancy unit_folder Threads::Threads)
