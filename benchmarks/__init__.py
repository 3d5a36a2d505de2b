"""Speed and accuracy measurements that are too slow, or too noisy, for the tests."""
