"""Synthetic exports of the three phone apps, laid out as their real files are."""

import re

import numpy as np

from tests.helpers import unpacked

G = 9.80665
EPOCH = 1_700_000_000 * 10**9


def walk(t):
    """Acceleration in g and angular velocity in rad/s, with +X up. No two axes are alike."""
    waves = [np.sin(2 * np.pi * hertz * t + hertz) for hertz in (1.9, 0.9, 2.7, 1.3, 2.2, 3.1)]
    acc = np.column_stack([0.94 + 0.3 * waves[0], -0.28 + 0.2 * waves[1], 0.19 + 0.1 * waves[2]])
    return acc, np.column_stack([0.6 * waves[3], 0.4 * waves[4], -0.2 * waves[5]])


def stamps(seconds=10, rate=100, start=0.0, jitter=0.0):
    count = round(seconds * rate)
    return (
        start + (np.arange(count) + np.random.default_rng(count).uniform(0, jitter, count)) / rate
    )


def held(motion, up):
    """The same motion, as a phone measures it whose `up` axis points up."""

    def measured(t):
        # The wearer's up and side, each along the phone's own x and y.
        upward, side = {
            "x": ([1, 0], [0, 1]),
            "-x": ([-1, 0], [0, -1]),
            "y": ([0, 1], [-1, 0]),
            "-y": ([0, -1], [1, 0]),
        }[up]
        return [
            np.column_stack([np.outer(v[:, 0], upward) + np.outer(v[:, 1], side), v[:, 2]])
            for v in motion(t)
        ]

    return measured


def opposite(motion):
    """The same motion with iOS's sign, which leaves the gyroscope as it is."""
    return lambda t: (-motion(t)[0], motion(t)[1])


def with_clock(export, first_second, form):
    def clock(match):
        milliseconds = round((first_second + float(match[0])) * 1000)
        seconds = milliseconds // 1000
        parts = (seconds // 3600 % 24, seconds // 60 % 60, seconds % 60, milliseconds % 1000)
        return form.format(*parts).encode()

    return re.sub(rb"(?m)^[0-9.]+", clock, export)


def dated(export, total=b"total"):
    """With iOS's time stamps, and a heading that shows no platform in place of Android's TgF."""
    export = export.replace(b"TgF", total)
    return with_clock(export, 9 * 3600, "2024-01-31 {:02}:{:02}:{:02}.{:03}0")


def table(header, columns, separator=",", decimal=".", form="{:.6f}", end=""):
    values = np.column_stack(columns)
    line = separator.join([form] * values.shape[1]) + f"{end}\n"
    rows = (line * len(values)).format(*values.ravel().tolist()).replace(".", decimal)
    return f"{separator.join(header)}{end}\n{rows}".encode()


def g_force(t, motion=walk, **dialect):
    acc, _ = motion(t)
    return table(
        ["time", "gFx", "gFy", "gFz", "TgF"], [t, acc, np.linalg.norm(acc, axis=1)], **dialect
    )


def multi_record(acc_times, gyro_times, motion=walk, separator=",", **dialect):
    """A row for each report of either sensor, with the other's last values or zeros."""
    t = np.union1d(acc_times, gyro_times)
    columns = [t]
    for sensor, times in enumerate([acc_times, gyro_times]):
        reports = np.vstack([np.zeros(3), motion(times)[sensor]])
        columns.append(reports[np.searchsorted(times, t, side="right")])
    header = ["time", "gFx", "gFy", "gFz", "wx", "wy", "wz"]
    return b"\n" + table(header, columns, separator, end=separator, **dialect)


def phyphox_file(name, unit, t, values, **dialect):
    axes = [f"{name} {axis}" for axis in "xyz"] if name else "XYZ"
    header = ['"Time (s)"', *(f'"{axis} ({unit})"' for axis in axes)]
    return table(header, [t, values], form="{:.9E}", **dialect)


def phyphox(t, gyro_times=None, motion=walk, ios=False, **dialect):
    gyro_times = t + 0.003 if gyro_times is None else gyro_times
    acc, gyro = ("", "") if ios else ("Acceleration", "Gyroscope")
    return {
        "Accelerometer.csv": phyphox_file(acc, "m/s^2", t, motion(t)[0] * G, **dialect),
        "Gyroscope.csv": phyphox_file(gyro, "rad/s", gyro_times, motion(gyro_times)[1], **dialect),
    }


def logger_file(t, values, epoch=EPOCH):
    rows = zip(t.tolist(), values.tolist(), strict=True)
    lines = [f"{epoch + round(s * 1e9)},{s:.9f},{z:.7f},{y:.7f},{x:.7f}\n" for s, (x, y, z) in rows]
    return "".join(["time,seconds_elapsed,z,y,x\n", *lines]).encode()


def sensor_logger(t, motion=walk, platform="android", standardised=False, has=("Gravity",)):
    """`has` names the files with gravity in them."""
    acc, gyro = motion(t)
    is_apples = platform == "ios" and not standardised
    total = -G * acc if is_apples else G * acc
    gravity = np.tile(total.mean(axis=0), (len(t), 1))
    sensors = {
        "Accelerometer": total - gravity,
        "Gyroscope": gyro,
        "Gravity": gravity,
        "TotalAcceleration": total,
        "AccelerometerUncalibrated": -acc if is_apples else total,
    }
    files = {f"{n}.csv": logger_file(t, sensors[n]) for n in ("Accelerometer", "Gyroscope", *has)}
    metadata = "version,device id,platform,standardisation\n"
    metadata += f"3,SECRET-ID,{platform},{str(standardised).lower()}"
    return files | {"Metadata.csv": metadata.encode(), "Annotation.csv": b""}


def saved(export, name="export"):
    """The path of an export, which is one file's bytes or the files of a folder."""
    if isinstance(export, bytes):
        return unpacked(".", {f"{name}.csv": export}) / f"{name}.csv"
    return unpacked(name, export)
