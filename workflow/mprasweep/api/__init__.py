"""The functions that `import mprasweep` offers."""
