"""Pictures of routes and repertoires."""
