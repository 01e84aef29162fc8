bumpless_benchmarks(DEPENDS guest_rig reception_delay PROGRAMS bumpless-plant guest-image standard-guest-image)
