"""What a solve needs from its process: threads, a stopwatch, and progress reports to the caller."""
