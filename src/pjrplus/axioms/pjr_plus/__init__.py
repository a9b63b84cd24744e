"""The paper's algorithms for PJR+, and the methods that run them."""
