"""`study paper`: the five experiments of the paper, and the judgement of its claims."""
