"""Scores widecast's decoders and the peers' on the same .tbc files, and prints Markdown tables.

docs/quality.md gives the method.
"""

import argparse
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import clips
import numpy as np
import vsanalog
from clips import Planes, Raster
from score import Grid, find_grid, psnr

SCORED = range(3, 6)


@dataclass(frozen=True)
class System:
    name: str
    raster: Raster
    #: The samples of a .tbc to one of BT.601.
    pace: float
    peers: tuple[str, ...]
    neural: tuple[str, ...]
    #: hacktv's name for it, and the columns that hacktv takes at 13.5 MHz.
    hacktv: tuple[str, int]


SYSTEMS = [
    System("pal", Raster(576, "25:1"), 1135 / 864, ("pal2d", "transform3d"), (), ("pal", 702)),
    System(
        "ntsc",
        Raster(480, "30000:1001"),
        910 / 858,
        ("ntsc2d", "ntsc3d"),
        ("nntransform3d", "ldzeug2_color_cnn"),
        ("ntsc", 715),
    ),
]


def run(*command: str | Path | int) -> None:
    done = subprocess.run(
        [str(word) for word in command], check=False, capture_output=True, text=True
    )
    if done.returncode != 0:
        raise SystemExit(f"{command[0]} failed:\n{done.stderr}")


def encode(options: argparse.Namespace, system: System, source: Planes, stem: Path) -> Path:
    y4m, signal = stem.with_suffix(".y4m"), stem.with_suffix(".s16")
    clips.write_y4m(y4m, source, system.raster)
    if options.encoder == "widecast":
        run(options.binary, "encode", y4m, "--system", system.name, "-o", signal)
        return signal
    # It would scale any other width, and it drops its last frames.
    (mode, columns), cropped = system.hacktv, stem.with_suffix(".nut")
    chain = f"format=yuv444p10le,crop={columns}:ih:{(720 - columns) // 2}:0,tpad=stop=10:stop_mode=clone"
    run("ffmpeg", "-y", "-i", y4m, "-vf", chain, "-c:v", "rawvideo", cropped)
    run("hacktv", "-o", f"file:{signal}", "-tint16", "-m", mode, "-s13500000", "-G1", cropped)
    cropped.unlink()
    return signal


def decode(options: argparse.Namespace, system: System, decoder: str, tbc: Path) -> Planes:
    if decoder in system.peers + system.neural:
        clip = vsanalog.decode_4fsc_video(tbc, decoder=decoder)
        frames = [clip.get_frame(n) for n in SCORED]
        return [
            np.stack([np.array(frame[plane], np.float64) for frame in frames]) * span + zero
            for plane, (span, zero) in enumerate([(876, 64), (896, 512), (896, 512)])
        ]
    binary, *choice = (
        [options.against] if decoder == "other" else [options.binary, "--decoder", decoder]
    )
    output = tbc.with_suffix(f".{decoder}.y4m")
    piece = ["--start", str(SCORED.start), "--frames", str(len(SCORED)), "--depth", "10"]
    run(binary, "decode", tbc, "--system", system.name, *choice, *piece, "-o", output)
    return clips.read_y4m(output, system.raster.rows)


def table(options: argparse.Namespace, system: System, sources: dict[str, clips.Clip]) -> None:
    peers = system.peers + (system.neural if options.neural else ())
    decoders = [*options.decoders, *(["other"] if options.against else []), *peers]
    print(f"\n| {system.name.upper()} | Noise, dB | {' | '.join(decoders)} |")
    print("|---|--:|" + "--:|" * len(decoders))
    grids: dict[str, Grid] = {}
    for number, (name, clip) in enumerate(sources.items()):
        source = clips.to_422(clip(system.raster.rows))
        signal = encode(options, system, source, options.keep / f"{system.name}-{number}")
        source = [plane[SCORED] for plane in source]
        for level in options.noise:
            tbc, noisy = (
                signal.with_name(f"{signal.stem}-{level}.{end}") for end in ("tbc", "s16")
            )
            if level != "none":
                run(options.binary, "channel", signal, "--snr", level, "-o", noisy)
            run(options.binary, "convert", signal if level == "none" else noisy, "-o", tbc)
            cells = []
            for decoder in decoders:
                decoded = decode(options, system, decoder, tbc)
                if decoder not in grids:
                    pace = system.pace if decoder in peers else 1.0
                    grids[decoder] = find_grid(decoded[0][0], source[0][0], pace)
                cells.append("{:.1f} / {:.1f}".format(*psnr(decoded, source, grids[decoder])))
            print(f"| {name} | {level} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run quality", description=__doc__)
    add = parser.add_argument
    add("clips", nargs="*", type=Path, help="videos to score in place of the built-in clips")
    add("--tuning", action="store_true", help="use the clips that the decoders were tuned on")
    add("--only", default="", metavar="TEXT", help="the clips whose names have this")
    add("--binary", type=Path, required=True, help="another build of widecast")
    add("--against", type=Path, metavar="BINARY", help="add a column, `other`, for this build")
    add("--encoder", choices=["widecast", "hacktv"], default="widecast")
    add("--systems", nargs="+", choices=["pal", "ntsc"], default=["pal", "ntsc"])
    add("--decoders", nargs="+", choices=["standard", "best"], default=["standard", "best"])
    add("--noise", nargs="+", metavar="DB", default=["none", "40", "32"])
    add("--neural", action="store_true", help="add the neural NTSC decoders, which take minutes")
    add("--keep", type=Path, metavar="DIR", help="leave the signals and our pictures here")
    options = parser.parse_args()

    sources = {path.name: clips.video(path, 0) for path in options.clips}
    if not sources:
        pictures = Path(os.environ.get("WIDECAST_REFERENCE", "")) / "pictures"
        if not pictures.is_dir():
            parser.error("name some clips, or set WIDECAST_REFERENCE to the reference data")
        sources = clips.built_in(pictures, options.tuning)
    sources = {name: clip for name, clip in sources.items() if options.only in name}
    print("PSNR in dB of luma / chroma")
    with tempfile.TemporaryDirectory() as scratch:
        options.keep = options.keep or Path(scratch)
        options.keep.mkdir(parents=True, exist_ok=True)
        for system in SYSTEMS:
            if system.name in options.systems:
                table(options, system, sources)


if __name__ == "__main__":
    main()
