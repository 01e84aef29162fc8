bumpless_benchmarks(DEPENDS drawing studio Qt6::Test)
