"""What a code costs on a pipelined decoder that reads one block and writes one in a clock."""
