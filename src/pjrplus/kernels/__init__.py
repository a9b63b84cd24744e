"""How a kernel is run, and the steps on sparse rows that kernels share."""
