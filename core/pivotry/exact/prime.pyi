P: int
