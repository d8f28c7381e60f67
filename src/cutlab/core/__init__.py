"""The graph, the problem, the state of a search and its result. Imports nothing above it."""

from cutlab.core.kernel_cache import provide_kernel_cache

provide_kernel_cache()  # here, because every module with a kernel imports the core first
