"""The length of the way to a waypoint, from everywhere. It may import `world` and below."""
