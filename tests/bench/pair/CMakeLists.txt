bumpless_benchmarks(DEPENDS counter_rig host PROGRAMS bumpless-boot bumpless-runtime bumpless-plant)
