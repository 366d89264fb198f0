"""The source clips, as 10-bit BT.601 pictures."""

import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

FRAMES = 9
WIDTH = 720

Samples = NDArray[np.float64]
#: Y, Cb and Cr, each by frame, row and column.
Planes = list[Samples]


@dataclass(frozen=True)
class Raster:
    rows: int
    rate: str


#: Makes a clip with so many rows, in 4:4:4.
Clip = Callable[[int], Samples]


def read(path: Path, size: tuple[int, int], first: int, count: int) -> Samples:
    """Frames of any file, by frame, plane, row and column."""
    width, rows = size
    chain = f"trim=start_frame={first},scale={width}:{rows}:flags=lanczos+accurate_rnd"
    command = ["ffmpeg", "-v", "error", "-i", f"file:{path}", "-vf", chain, "-vsync", "passthrough"]
    command += ["-frames:v", str(count), "-pix_fmt", "yuv444p10le", "-f", "rawvideo", "-"]
    data = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    frames = np.frombuffer(data, "<u2").reshape(-1, 3, rows, width)
    if len(frames) < count:
        raise SystemExit(f"{path} has too few frames: {first + count} are needed")
    return frames.astype(np.float64)


def video(path: Path, first: int, interlaced: bool = False) -> Clip:
    def make(rows: int) -> Samples:
        frames = read(path, (WIDTH, rows), first, FRAMES * (1 + interlaced))
        if not interlaced:
            return frames
        frames[0::2, :, 1::2] = frames[1::2, :, 1::2]
        return frames[0::2]

    return make


def pan(path: Path, across: float, down: float, interlaced: bool = False) -> Clip:
    """A photograph that moves by so many samples and rows a frame."""

    def make(rows: int) -> Samples:
        photograph = read(path, (800, rows + 32), 0, 1)[0]
        spectrum = np.fft.rfft2(photograph)
        turns = np.add.outer(down * np.fft.fftfreq(rows + 32), across * np.fft.rfftfreq(800))

        def at(time: float) -> Samples:
            moved = np.fft.irfft2(spectrum * np.exp(2j * np.pi * turns * (time - FRAMES // 2)))
            return moved[:, 16 : 16 + rows, 40 : 40 + WIDTH]

        frames = np.stack([at(frame) for frame in range(FRAMES)])
        for frame in range(FRAMES if interlaced else 0):
            frames[frame, :, 1::2] = at(frame + 0.5)[:, 1::2]
        return frames

    return make


def cut(before: Clip, after: Clip) -> Clip:
    return lambda rows: np.concatenate([before(rows)[: FRAMES // 2], after(rows)[FRAMES // 2 :]])


def built_in(pictures: Path, tuning: bool) -> dict[str, Clip]:
    """The decoders' constants were tuned on one set, and figures are given for the other."""
    film = pictures / "bigbuckbunny.mp4"
    kodak = {n: pictures / f"kodim{n:02}.png" for n in (1, 5, 13, 23)}
    if tuning:
        return {
            "Kodak 1, still": pan(kodak[1], 0, 0),
            "Kodak 1, panning": pan(kodak[1], 2, 0),
            "Kodak 1, drifting": pan(kodak[1], -4.6, 0.9, interlaced=True),
            "Kodak 23, drifting": pan(kodak[23], 1.3, -1.5),
            "Film": video(film, 20),
            "Video": video(film, 40, interlaced=True),
            "A cut": cut(pan(kodak[23], 0, 0), pan(kodak[1], 5, 2)),
        }
    return {
        "Kodak 5, still": pan(kodak[5], 0, 0),
        "Kodak 5, panning": pan(kodak[5], 3, 0),
        "Kodak 13, panning": pan(kodak[13], 3, 1),
        "Kodak 13, drifting": pan(kodak[13], 3.4, 1.2, interlaced=True),
        "Film": video(film, 100),
        "A cut": cut(video(film, 80), pan(kodak[5], -2, 0)),
    }


def to_422(frames: Samples) -> Planes:
    chroma = frames[:, 1:]
    chroma = (np.roll(chroma, 1, -1) + 2 * chroma + np.roll(chroma, -1, -1))[..., ::2] / 4
    return [np.round(plane).clip(4, 1019) for plane in (frames[:, 0], chroma[:, 0], chroma[:, 1])]


def write_y4m(path: Path, planes: Planes, raster: Raster) -> None:
    with path.open("wb") as file:
        file.write(f"YUV4MPEG2 W{WIDTH} H{raster.rows} F{raster.rate} It C422p10\n".encode())
        for frame in zip(*planes, strict=True):
            file.write(b"FRAME\n" + b"".join(plane.astype("<u2").tobytes() for plane in frame))


def read_y4m(path: Path, rows: int) -> Planes:
    """One of 10-bit 4:2:2."""
    body = path.read_bytes().split(b"\n", 1)[1]
    frames = np.frombuffer(body, "<u2").reshape(-1, 3 + 2 * WIDTH * rows)[:, 3:]
    planes = np.split(frames, [WIDTH * rows, 3 * WIDTH * rows // 2], axis=1)
    return [plane.reshape(len(frames), rows, -1).astype(np.float64) for plane in planes]
