bumpless_benchmarks(DEPENDS upgrade_rig PROGRAMS bumpless bumpless-boot bumpless-plant bumpless-runtime)
