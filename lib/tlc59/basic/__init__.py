"""One small driver for each chip family. Each file stands alone, and can be copied alone."""
