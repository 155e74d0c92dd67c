"""Generates long raw recordings: an hour of wrist-like movement, repeated with running time stamps."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

START = datetime(2026, 2, 2, 12)
RATE_HZ = 100
_HOUR = 3600 * RATE_HZ


def _hour_of_movement(asleep: bool) -> np.ndarray:
    random = np.random.default_rng(int(asleep))
    size = random.exponential(0.25, 720) * (random.random(720) < (0.02 if asleep else 0.7)) + 0.006
    return random.normal(size=(_HOUR, 3)) * np.repeat(size, _HOUR // 720)[:, None] + (0.1, -0.4, 0.9)


def _is_asleep(hour: int) -> bool:
    return 11 <= hour % 24 < 19


def write_bin(path: Path, days: int) -> None:
    digits = {}
    for asleep in (False, True):
        x, y, z = (np.round(_hour_of_movement(asleep) * 256).clip(-2047, 2047).astype(np.int64) & 0xFFF).T
        words = (x << 36) | (y << 24) | (z << 12) | ((0 if asleep else 20) << 2)
        digits[asleep] = words.astype(">u8").view(np.uint8).reshape(-1, 8)[:, 2:].tobytes().hex().upper()
    sections = {
        "Device Identity": "Device Unique Serial Code:012345|Device Type:GENEActiv|Device Model:1.1|"
        "Device Firmware Version:1|Calibration Date:2026-01-01 00:00:00:000",
        "Device Capabilities": "|".join(
            f"{sensor} {fact}:0"
            for sensor in ("Accelerometer", "Light Meter", "Temperature Sensor")
            for fact in ("Range", "Resolution", "Units")
        ),
        "Configuration Info": "Measurement Frequency:100 Hz|Measurement Period:168 Hours|"
        f"Start Time:{START}:000|Time Zone:GMT +01:00",
        "Trial Info": "Study Centre:|Study Code:|Investigator ID:|Exercise Type:|Config Operator ID:|Config Time:|"
        "Config Notes:|Extract Operator ID:|Extract Time:|Extract Notes:",
        "Subject Info": "Device Location Code:|Subject Code:|Date of Birth:|Sex:|Height:|Weight:|Handedness Code:|"
        "Subject Notes:",
        "Calibration Data": "".join(f"{a} gain:25600|{a} offset:0|" for a in "xyz") + "Volts:50|Lux:1000",
        "Memory Status": f"Number of Pages:{days * 28800}",
    }
    with path.open("w", encoding="ascii", newline="\r\n") as file:
        file.writelines(f"{title}|{lines}||".replace("|", "\n") for title, lines in sections.items())
        for page in range(days * 28800):
            hour, at = divmod(page, 1200)
            file.write(
                f"Recorded Data\nDevice Unique Serial Code:012345\nSequence Number:{page}\n"
                f"Page Time:{START + timedelta(seconds=3 * page)}:000\nUnassigned:\nTemperature:31.5\n"
                "Battery voltage:4.1493\nDevice Status:Recording\nMeasurement Frequency:100.0\n"
                f"{digits[_is_asleep(hour)][at * 3600 : at * 3600 + 3600]}\n"
            )


def write_cwa(path: Path, days: int) -> None:
    """Packed AX3 blocks, sampled at 98.9 Hz as real devices set to 100 Hz are."""
    packed = {}
    for asleep in (False, True):
        x, y, z = (np.round(_hour_of_movement(asleep) * 128).clip(-511, 511).astype(np.int64) & 0x3FF).T
        packed[asleep] = (x | (y << 10) | (z << 20) | (1 << 30)).astype("<u4").view("<u2").reshape(-1, 240)
    header = bytearray(b" " * 1024)
    header[:64] = b"MD\xfc\x03" + bytes(60)
    header[36] = 0x4A
    with path.open("wb") as file:
        file.write(header)
        for hour in range(round(days * 24 * 0.989)):
            number = np.arange(hour * 3000, hour * 3000 + 3000)
            seconds, fraction = np.divmod(number * 120 / 98.9, 1)
            ticks = (fraction * 32768).astype(int)
            stamps = np.array([_pack_time(START + timedelta(seconds=second)) for second in seconds.tolist()])
            words = np.zeros((3000, 256), dtype="<u2")
            words[:, :2] = 0x5841, 508
            words[:, 2] = 0x8000 | ticks
            words[:, 5], words[:, 6], words[:, 7], words[:, 8] = (
                number & 0xFFFF,
                number >> 16,
                stamps & 0xFFFF,
                stamps >> 16,
            )
            words[:, 9:13] = 200, 278, 0, 0x304A
            words[:, 13], words[:, 14] = -(ticks * RATE_HZ >> 15) & 0xFFFF, 120
            words[:, 15:255] = packed[_is_asleep(hour)]
            words[:, 255] = -words.sum(axis=1, dtype=np.int64) & 0xFFFF
            file.write(words.tobytes())


def _pack_time(t: datetime) -> int:
    return (t.year - 2000) << 26 | t.month << 22 | t.day << 17 | t.hour << 12 | t.minute << 6 | t.second
