"""The operator's end of the topics: missions and halts. It may import `common`."""
