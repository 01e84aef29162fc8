bumpless_benchmarks(DEPENDS counter_rig vm PROGRAMS firmware)
