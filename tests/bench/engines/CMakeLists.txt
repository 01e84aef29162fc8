bumpless_benchmarks(DEPENDS build native simulation symbols)
