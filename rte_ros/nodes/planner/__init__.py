"""`rte_planner`. It may import `common`, and no simulator, plotting or cluster library."""
