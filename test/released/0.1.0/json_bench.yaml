failed: {}
hardware: {cores: int, load: float, memory_gb: int, numba: str, numpy: str, processor: str, python: str,
  system: str}
missed: []
quick: bool
sections:
  atlas:
    includes: [gaits, decision_ms, slowest_decision_ms, decision_cpu_ms, early_update_ms, late_update_ms,
      early_decision_ms, late_decision_ms, late_over_early, memory_growth_mb]
  driver:
    includes: [rate_hz, largest_gap_ms, cpu_share]
  maps:
    includes: [small_guide_ms, medium_guide_ms, large_guide_ms, small_guide_mb, medium_guide_mb, large_guide_mb,
      time_growth, memory_growth, first_command_s, next_command_s]
  planner:
    includes: [ready_s, memory_mb, idle_cpu_share, stop_median_ms, stop_worst_ms]
  rte:
    includes: [gaits, decision_ms, slowest_decision_ms, decision_cpu_ms, early_update_ms, late_update_ms,
      early_decision_ms, late_decision_ms, late_over_early, memory_growth_mb]
  search:
    includes: [iterations_per_s, interpreted_iterations_per_s, compiled_over_interpreted, one_thread_ms,
      two_threads_ms, two_threads_speedup, trees_speedup]
  simulator:
    includes: [episodes_per_s, python_share]
  startup:
    includes: [first_command_s, first_ever_s, peak_memory_mb]
  workers:
    includes: [one_worker_per_s, two_workers_per_s, two_workers_speedup, machine_speedup]
