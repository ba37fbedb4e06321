"""What a study sets out to run: its models, its variants and their code."""
