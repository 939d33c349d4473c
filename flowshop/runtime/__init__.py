"""What a solve needs from its process: threads, a stopwatch and a line to the caller."""
