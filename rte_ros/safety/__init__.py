"""The guard and the action filters. It may import `planning` and below."""
