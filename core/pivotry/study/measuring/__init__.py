"""One run: a solve or a replay, timed and traced."""
