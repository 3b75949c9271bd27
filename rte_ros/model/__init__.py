"""The robot as data: its body, its servo model and its damage. It may import `files`."""
