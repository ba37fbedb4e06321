"""What can be said about a result: its proof, its ranges, its conflicts."""
