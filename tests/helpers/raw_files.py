"""Axivity, ActiGraph and text files with a known signal, written from the formats' descriptions."""

import io
import struct
import zipfile
from datetime import datetime, timedelta
from functools import reduce
from operator import xor

import numpy as np

RAW_START = datetime(2026, 2, 2, 22, 0)


def wrist(z):
    return np.column_stack([np.full(len(z), 0.25), np.full(len(z), -0.5), z])


def cwa_bytes(samples, layout="packed", true_hz=100.0):
    per_block, code = {"packed": (120, 0x30), "unpacked": (80, 0x32), "ax6": (40, 0x62)}[layout]
    parts = [(b"MD\xfc\x03" + bytes([0x64 * (layout == "ax6"), 7]) + bytes(58) + b"_sc=S%2001").ljust(1024, b" ")]
    for number in range(len(samples) // per_block):
        block = samples[number * per_block :][:per_block]
        if layout == "packed":
            x, y, z = (np.round(block * 128).astype(np.int64) & 0x3FF).T
            data = (x | y << 10 | z << 20 | 1 << 30).astype("<u4")
        else:
            data = np.round(block * 256 if layout == "unpacked" else np.hstack([block * 0 + 3, block]) * 4096).astype(
                "<i2"
            )
        t = RAW_START + timedelta(seconds=number * per_block / true_hz)
        stamp = (t.year - 2000) << 26 | t.month << 22 | t.day << 17 | t.hour << 12 | t.minute << 6 | t.second
        ticks, light = int(t.microsecond * 0.032768), 341 | (4 << 13) * (layout == "ax6")
        fields = (0x8000 | ticks, number, stamp, light, 256, 0x4A, code, -(ticks * 100 >> 15), per_block)
        body = b"AX\xfc\x01" + struct.pack("<H4xIIHH2xBBhH", *fields) + data.tobytes()
        parts.append(body + struct.pack("<H", -sum(struct.unpack("<255H", body)) & 0xFFFF))
    return b"".join(parts)


def _twelve_bits(samples):
    digits = "".join(f"{code & 0xFFF:03x}" for code in np.round(samples[:, [1, 0, 2]] * 256).astype(int).ravel())
    return bytes.fromhex(digits + "0" * (len(digits) % 2))


def gt3x_bytes(samples, layout="16-bit", rate=100, idle=range(0), info="Acceleration Scale: 256,0"):
    """`idle` are the seconds in which the device sleeps."""
    first = int((RAW_START - datetime(1970, 1, 1)).total_seconds())

    def record(kind, second, payload):
        body = struct.pack("<BBIH", 0x1E, kind, first + second, len(payload)) + payload
        return body + bytes([reduce(xor, body) ^ 0xFF])

    log = []
    for second in range(len(samples) // rate):
        block = samples[second * rate :][:rate]
        log += [record(3, second, b"\x08" if second == idle.start else b"\x09")] * (
            bool(idle) and second in (idle.start, idle.stop)
        )
        if second not in idle:
            sixteen = np.round(block * 256).astype("<i2").tobytes()
            log.append(record(0x1A, second, sixteen) if layout == "16-bit" else record(0, second, _twelve_bits(block)))
    content, ticks = io.BytesIO(), (RAW_START - datetime.min) // timedelta(seconds=1) * 10**7
    with zipfile.ZipFile(content, "w") as archive:
        name, data = ("activity.bin", _twelve_bits(samples)) if layout == "old" else ("log.bin", b"".join(log))
        archive.writestr(zipfile.ZipInfo(name), data)
        archive.writestr(zipfile.ZipInfo("info.txt"), f"Sample Rate: {rate}\r\nStart Date: {ticks}\r\n{info}\r\n")
    return content.getvalue()


def plain_csv(samples, rate=100, scale=1.0):
    rows = (
        f"{(RAW_START + timedelta(seconds=at / rate)).isoformat(' ', 'milliseconds')},{x:.4f},{y:.4f},{z:.4f}\n"
        for at, (x, y, z) in enumerate(samples * scale)
    )
    return ("time,x,y,z\n" + "".join(rows)).encode()


def actilife_header(epoch_s=0):
    return (
        "------------ Data File Created By ActiGraph GT3X+ ActiLife v6 date format d/M/yyyy at 100 Hz -----------\n"
        "Serial Number: MOS1\nStart Time 22:00:00\nStart Date 2/2/2026\n"
        f"Epoch Period (hh:mm:ss) 00:{epoch_s // 60:02d}:{epoch_s % 60:02d}\nDownload Time 10:00:00\n"
        "Download Date 9/2/2026\nCurrent Memory Address: 0\nMode = 12\n" + "-" * 50 + "\n"
    )


def actilife_csv(samples):
    return (actilife_header() + "".join(f"{x:.3f},{y:.3f},{z:.3f}\n" for x, y, z in samples)).encode()
