"""A body in a world. It may import `safety` and below, and only `backends` imports an engine."""
