# Built by each board, for its own processor.
