"""From a file or a pipe to blocks of whole lines: compression, encodings, following."""
