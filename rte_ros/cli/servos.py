"""`rte servos`: find servos, record their zeros, or emulate a bus."""

import argparse
import os
import select
import signal
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.table import Table

from rte_ros.cli.options import add_robot, bounded_int, print_json
from rte_ros.errors import InputError, RteError
from rte_ros.files.reading import expanded
from rte_ros.hardware.dynamixel.bus import Bus
from rte_ros.hardware.dynamixel.calibrating import Calibrator
from rte_ros.hardware.dynamixel.calibration import (
    Calibration,
    joint_title,
    load_calibration,
    save_calibration,
)
from rte_ros.hardware.dynamixel.driver import DriverSettings
from rte_ros.hardware.dynamixel.emulator.bus import EmulatedBus, hexapod_servos
from rte_ros.hardware.dynamixel.emulator.faults import FAULT_HELP, Faults
from rte_ros.hardware.dynamixel.emulator.terminal import Terminal
from rte_ros.hardware.dynamixel.joint import Joint
from rte_ros.hardware.dynamixel.port import Port, PortError
from rte_ros.hardware.dynamixel.preflight import robot_doubts
from rte_ros.hardware.dynamixel.scan import Sighting, count_answers, scan, takes_baud_rate
from rte_ros.hardware.dynamixel.servo import MUTE
from rte_ros.hardware.dynamixel.tables import BAUD_RATES, MODEL_NAMES, model_named
from rte_ros.model.folder import robot_option
from rte_ros.model.profiles import body_named
from rte_ros.nodes.common.runtime import StopRequest

_LONGEST_LINE = 65_536
_COLUMNS = ("id", "joint", "model", "baud_rate", "protocol", "voltage", "temperature", "trouble")


def configure(parser: argparse.ArgumentParser) -> None:
    """Add `scan`, `calibrate` and `emulate`, with their options."""
    actions = parser.add_subparsers(dest="action", required=True)
    scanning = _action(actions, "scan", "list the servos that answer, and those that do not")
    scanning.add_argument("--all-ids", action="store_true", help="try every ID at every baud rate")
    scanning.add_argument("--json", action="store_true", help="print one JSON object")

    calibrating = _action(
        actions, "calibrate", "record zeros and directions from poses held by hand"
    )
    calibrating.add_argument("-o", "--output", default="calibration.yaml", metavar="FILE")
    calibrating.add_argument("--force", action="store_true", help="replace that file if it exists")
    calibrating.add_argument("--zeros-only", action="store_true", help="do not check directions")
    calibrating.add_argument(
        "--any-ids", action="store_true", help="go on though the IDs look like another robot's"
    )
    for each in (scanning, calibrating):
        each.add_argument("--port", default=DriverSettings.port, help="default: %(default)s")

    emulating = _action(actions, "emulate", "serve 18 emulated servos on a pseudo-terminal")
    emulating.epilog = f"Each line of standard input injects faults too.\n{FAULT_HELP}"
    emulating.add_argument("--port", help="the link to make (default: in a temporary folder)")
    emulating.add_argument(
        "--models", default="MX-28", help=f"one, three for each leg, or 18, of: {MODEL_NAMES}"
    )
    emulating.add_argument("--fault", action="append", default=[], help="as below; repeatable")
    emulating.add_argument("--seed", type=bounded_int(0), default=0, help="of the random faults")


def _action(
    actions: "argparse._SubParsersAction[argparse.ArgumentParser]", name: str, summary: str
) -> argparse.ArgumentParser:
    parser = actions.add_parser(
        name,
        help=summary,
        description=summary,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    rate = bounded_int(min(BAUD_RATES), max(BAUD_RATES))
    usual = "1000000" if name == "emulate" else "found by itself"
    parser.add_argument("--baud-rate", type=rate, help=f"default: {usual}")
    parser.add_argument("--protocol", type=int, choices=(1, 2), help="default: the servos' own")
    add_robot(parser, "hexapod")
    parser.add_argument("--calibration", metavar="FILE", help="take the IDs from this calibration")
    parser.add_argument("--ids", help="18 IDs other than the usual, leg by leg: hip,femur,knee")
    return parser


def run(args: argparse.Namespace) -> int:
    """Carry out the chosen action, and give the exit status."""
    calibration = _earlier_calibration(args)
    if args.action == "emulate":
        return _emulate(args, calibration)
    try:
        port = Port(args.port, args.baud_rate or BAUD_RATES[0])
    except PortError as error:
        raise InputError(str(error)) from error
    with closing(port):
        return (_scan if args.action == "scan" else _calibrate)(args, port, calibration)


def _earlier_calibration(args: argparse.Namespace) -> Calibration:
    body, file = body_named(args.robot), args.calibration
    calibration = load_calibration(file, body) if file else Calibration.of(body)
    if args.ids is None:
        return calibration
    words = args.ids.replace(",", " ").split()
    ids = tuple(int(word) if word.isdecimal() and len(word) < 9 else word for word in words)
    try:
        return replace(calibration, servo_ids=ids)
    except InputError as error:
        raise InputError(error.cause, source="--ids") from None


def _choices(args: argparse.Namespace) -> tuple[Sequence[int], Sequence[int]]:
    rates = [args.baud_rate] if args.baud_rate else BAUD_RATES
    return rates, [args.protocol] if args.protocol else (1, 2)


def _silence(port: Port) -> RteError:
    return RteError(
        f"no servo answers on {port.path}; check their power and the cable, and try"
        " `rte servos scan --all-ids` with no baud rate or protocol"
    )


def _scan(args: argparse.Namespace, port: Port, calibration: Calibration) -> int:
    rates, protocols = _choices(args)
    ids = calibration.servo_ids
    with Console(stderr=True).status("Scanning"):
        found = list(scan(port, ids, baud_rates=rates, protocols=protocols, thorough=args.all_ids))
    lines = [(each.baud_rate, each.protocol) for each in found]
    # The driver speaks at one rate and protocol, so a servo at another is of no use to it.
    line = max(lines, key=lines.count, default=(None, None))
    servos = {each.servo.id: each.servo for each in found if each[:2] == line}
    missing = [servo_id for servo_id in ids if servo_id not in servos]
    rows = [_row(each, calibration, odd=each[:2] != line) for each in found]
    joints = [Joint(index, calibration, servos.get(key)) for index, key in enumerate(ids)]
    strangers = [servo for key, servo in servos.items() if key not in ids]
    doubts = robot_doubts(joints, strangers, servos.keys())
    if args.json:
        summary = {"baud_rate": line[0], "protocol": line[1], "servos": rows}
        print_json(summary | {"missing": missing, "doubts": doubts})
    elif found:
        table = Table(*(name.replace("_", " ") for name in _COLUMNS), box=None)
        for row in rows:
            table.add_row(*("" if row[name] is None else str(row[name]) for name in _COLUMNS))
        Console(markup=False, width=None if sys.stdout.isatty() else 200).print(table)
        print(f"{len(ids) - len(missing)} of {len(ids)} at {line[0]} baud, protocol {line[1]}.")
        for servo_id in missing:
            print(f"Missing: {servo_id}, {joint_title(ids.index(servo_id))}")
        for doubt in doubts:
            print(f"The driver would not start: {doubt}")
        print(f"Next: `rte servos calibrate{robot_option(args.robot)}`.")
    if not found:
        raise _silence(port)
    return 0


def _row(sighting: Sighting, calibration: Calibration, *, odd: bool) -> dict[str, object]:
    servo, values, ids = sighting.servo, sighting.servo.values, calibration.servo_ids
    joint = Joint(ids.index(servo.id), calibration, servo) if servo.id in ids else None
    troubles = [servo.fault_text(servo.faults), (joint or servo).refusal]
    if not servo.present:
        troubles.append(MUTE)
    if odd:
        troubles.append("give it the baud rate and protocol of the others")
    return {
        "id": servo.id,
        "joint": joint_title(joint.index) if joint else None,
        "model": servo.model.name if servo.model else servo.model_number,
        "baud_rate": sighting.baud_rate,
        "protocol": sighting.protocol,
        "voltage": values["voltage"] / 10 if "voltage" in values else None,
        "temperature": values.get("temperature"),
        "trouble": "; ".join(filter(None, troubles)),
    }


def _calibrate(args: argparse.Namespace, port: Port, earlier: Calibration) -> int:
    _check_output(args.output, overwrite=args.force)
    bus = _busiest_bus(args, port, earlier)
    calibrator = Calibrator(bus, earlier, _ask, print, check_ids=not args.any_ids)
    calibrator.release_torque()
    calibrator.record_zeros()
    if not args.zeros_only:
        calibrator.check_directions()
    save_calibration(calibrator.calibration, args.output)
    for warning in calibrator.travel_warnings():
        print(warning)
    print(f"Wrote {args.output}. Give it to hexapod.launch.yaml as its calibration argument.")
    return 0


def _check_output(name: str, *, overwrite: bool) -> None:
    """Before the user's work, not after it."""
    path = Path(expanded(name)).absolute()
    try:
        if path.exists() and not (overwrite and path.is_file()):
            raise InputError("it exists; name another file, or give --force", source=name)
        tempfile.TemporaryFile(dir=next(each for each in path.parents if each.exists())).close()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", source=name) from error


def _busiest_bus(args: argparse.Namespace, port: Port, calibration: Calibration) -> Bus:
    rates, protocols = _choices(args)
    answers = {}
    for rate in rates:
        if takes_baud_rate(port, rate):
            for protocol, count in count_answers(port, calibration.servo_ids, protocols).items():
                answers[rate, protocol] = count
        if 2 * max(answers.values(), default=0) > len(calibration.servo_ids):
            break
    if not any(answers.values()):
        raise _silence(port)
    rate, protocol = max(answers, key=answers.__getitem__)
    port.set_baud_rate(rate)
    return Bus(port, protocol)


def _ask(instruction: str) -> None:
    try:
        input(f"{instruction} Then press Enter. ")
    except EOFError:
        raise RteError("the input ended before the calibration did; nothing was written") from None


def _emulate(args: argparse.Namespace, calibration: Calibration) -> int:
    models = [model_named(name.strip()) for name in args.models.split(",")]
    bus = EmulatedBus(hexapod_servos(models, calibration, args.protocol), seed=args.seed)
    bus.line.baud_rate = args.baud_rate or bus.line.baud_rate
    stop = StopRequest()
    # In a shell's background, reading the terminal then fails, and does not stop the process.
    signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    with (
        tempfile.TemporaryDirectory(prefix="rte-servos-") as folder,
        Terminal(bus, args.port or Path(folder, "bus")) as terminal,
    ):
        faults = Faults(terminal)
        faults.inject(",".join(args.fault))
        print(terminal.link, flush=True)
        print("Serving. Type a fault such as drop:leg4, or Ctrl-C to end.", file=sys.stderr)
        _take_faults(faults, stop)
    return 0


def _take_faults(faults: Faults, stop: StopRequest) -> None:
    sources, typed = [sys.stdin] if sys.stdin else [], b""
    while not stop():
        if select.select(sources, [], [], 0.02)[0]:
            data = b""
            with suppress(OSError):
                data = os.read(sources[0].fileno(), 4096)
            sources = sources if data else []
            typed = typed[-_LONGEST_LINE:] + (data or b"\n")
        *lines, typed = typed.split(b"\n")
        for line in [*lines, b""]:
            try:
                for fault in faults.inject(line.decode(errors="replace")):
                    print(f"Struck: {fault}", file=sys.stderr)
            except InputError as error:
                print(f"rte: {error}", file=sys.stderr)
