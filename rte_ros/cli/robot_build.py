"""`rte robot build`: a body's strides, their atlas and its tuned tripod."""

import argparse
import sys
from pathlib import Path

from rte_ros.cli import options
from rte_ros.cli.progress import progress_bar
from rte_ros.model.body_file import BODY_FILE, STRIDES_FILE, load_body
from rte_ros.model.servo import LOAD_LIMIT
from rte_ros.repertoire.atlas import atlas_path, save_atlas
from rte_ros.repertoire.files import save_repertoire

DEFAULT_MINUTES = 17.0


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help=f"holds {BODY_FILE}, and gets the new files")
    add(
        "--minutes",
        type=options.bounded_float(0.1, 10_000),
        default=DEFAULT_MINUTES,
        metavar="N",
        help="about how long it takes on two cores; default: %(default)g",
    )
    add(
        "--load-limit",
        type=options.bounded_float(0.05, 1),
        default=LOAD_LIMIT,
        metavar="SHARE",
        help="a servo's RMS torque, as a share of stall; default: %(default)g",
    )
    add("--seed", type=options.bounded_int(0, 2**63 - 1), default=0, metavar="N")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster")
    add("--workers", type=options.bounded_int(1), metavar="N", help="default: one a core")


def run(args: argparse.Namespace) -> int:
    """After an interruption, the same command goes on from its checkpoints."""
    body, file = load_body(args.folder / BODY_FILE), args.folder / STRIDES_FILE
    from rte_ros.evolution.cluster import connect
    from rte_ros.evolution.stride.build import build_strides

    evolution, atlas = (
        path.with_name(f"{path.name}.checkpoint.npz") for path in (file, atlas_path(file))
    )
    # The first line of progress waits for the cluster, the tripod's tuning and a search.
    start = f"Resuming from {evolution}" if evolution.exists() else "Starting"
    print(
        f"{start}. The whole build is about {args.minutes:g} minutes' work for two cores; "
        "if it is interrupted, run the same command again.",
        file=sys.stderr,
    )
    with connect(args.scheduler, args.workers) as client:
        repertoire, features = build_strides(
            client,
            body,
            minutes=args.minutes,
            load_limit=args.load_limit,
            seed=args.seed,
            checkpoints=(evolution, atlas),
            stage=progress_bar,
        )
    save_atlas(features, atlas_path(file))
    save_repertoire(repertoire, file)
    evolution.unlink()
    atlas.unlink()
    top = abs(repertoire.outcomes[:, 0]).max()
    print(
        f"{len(repertoire)} strides, of up to {top:.2f} m/s, in {file}, with their atlas beside it"
    )
    print(f"Try them: rte run --robot {args.folder} --method stride --damage remove:2")
    return 0
