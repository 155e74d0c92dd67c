"""Generated recordings and files for the tests and benchmarks."""
