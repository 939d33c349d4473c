"""The published method of Bożejko, Hejducki and Wodecki. It knows one crew a stage, and working time only."""
