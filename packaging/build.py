"""Freeze the program, test the frozen copy, and pack it into dist/ for this system. `dev.py installer` runs this."""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD, DIST = HERE.parent / "build", HERE.parent / "dist"
ASSETS, FROZEN = BUILD / "assets", BUILD / "frozen" / "actiscope"
ICON = HERE.parent / "resources" / "actiscope_resources" / "icons" / "actiscope.svg"


def draw_icons() -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    ASSETS.mkdir(parents=True, exist_ok=True)
    image = QImage(1024, 1024, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    picture = Image.frombytes("RGBA", (1024, 1024), bytes(image.constBits()))
    for ending in ("ico", "icns"):
        picture.save(ASSETS / f"actiscope.{ending}")


def try_out(folder: Path) -> None:
    subprocess.run([folder / "actiscope", "self-test"], check=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        environment = os.environ | {"ACTISCOPE_HOME": home, "QT_QPA_PLATFORM": "offscreen"}
        log, text, deadline = Path(home, "actiscope.log"), "", time.monotonic() + 60
        with subprocess.Popen([folder / "actiscope-window", "--demo"], env=environment) as window:
            while "The window is open" not in text and window.poll() is None and time.monotonic() < deadline:
                time.sleep(1)
                text = log.read_text(encoding="utf-8") if log.exists() else ""
            window.kill()
    if "The window is open" not in text or "Error" in text:
        sys.exit(f"The frozen window does not start.\n{text}")


def pack_tar(release: str) -> None:
    def owned_by_nobody(member: tarfile.TarInfo) -> tarfile.TarInfo:
        return member.replace(uid=0, gid=0, uname="", gname="", deep=False)

    with tarfile.open(
        DIST / f"actiscope-{release}-linux-{platform.machine()}.tar.gz", "w:gz", compresslevel=6
    ) as archive:
        archive.add(FROZEN, f"actiscope-{release}", filter=owned_by_nobody)


def pack_deb(release: str) -> None:
    root = BUILD / "deb"
    shutil.rmtree(root, ignore_errors=True)
    shutil.copytree(FROZEN, root / "opt/actiscope", symlinks=True)
    for source, target in (
        (HERE / "linux/actiscope.desktop", "applications/actiscope.desktop"),
        (HERE / "linux/actiscope.xml", "mime/packages/actiscope.xml"),
        (ICON, "icons/hicolor/scalable/apps/actiscope.svg"),
        (ICON, "icons/hicolor/scalable/mimetypes/application-x-actiscope.svg"),
        (ASSETS / "THIRD-PARTY-NOTICES.txt", "doc/actiscope/copyright"),
    ):
        (root / "usr/share" / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, root / "usr/share" / target)
    for name in ("usr/bin", "DEBIAN"):
        (root / name).mkdir()
    (root / "usr/bin/actiscope").symlink_to("/opt/actiscope/actiscope")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    size = sum(path.lstat().st_size for path in root.rglob("*")) // 1024
    control = (HERE / "linux/control").read_text(encoding="utf-8")
    values = {"version": release, "architecture": architecture, "size": size, "libc": platform.libc_ver()[1]}
    (root / "DEBIAN/control").write_text(control.format(**values), encoding="utf-8")
    package = DIST / f"actiscope_{release}_{architecture}.deb"
    subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, package], check=True)


def pack_nsis(release: str, folder: Path, installer: Path) -> None:
    compiler = shutil.which("makensis") or shutil.which("makensis", path=f"{os.environ.get('PROGRAMFILES(X86)')}/NSIS")
    if compiler is None:
        sys.exit("The Windows installer needs NSIS, whose makensis was not found.")
    values = {"VERSION": release, "FOLDER": folder, "ICON": ASSETS / "actiscope.ico", "OUTPUT": installer}
    subprocess.run(
        [
            compiler,
            "-V2",
            "-WX",
            *(f"-D{name}={value}" for name, value in values.items()),
            HERE / "windows/actiscope.nsi",
        ],
        check=True,
    )


def pack_dmg(release: str) -> None:
    root = BUILD / "dmg"
    shutil.rmtree(root, ignore_errors=True)
    shutil.copytree(FROZEN.with_name("Actiscope.app"), root / "Actiscope.app", symlinks=True)
    (root / "Applications").symlink_to("/Applications")
    image = DIST / f"Actiscope-{release}-{platform.machine()}.dmg"
    subprocess.run(["hdiutil", "create", "-ov", "-volname", "Actiscope", "-srcfolder", root, image], check=True)


def main() -> None:
    release, system = version("actiscope"), platform.system()
    os.umask(0o022)
    draw_icons()
    paths: list[str | Path] = ["--distpath", FROZEN.parent, "--workpath", BUILD / "work", HERE / "actiscope.spec"]
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN", *paths], check=True
    )
    shutil.copyfile(ASSETS / "THIRD-PARTY-NOTICES.txt", FROZEN / "THIRD-PARTY-NOTICES.txt")
    try_out(FROZEN.with_name("Actiscope.app") / "Contents/MacOS" if system == "Darwin" else FROZEN)
    shutil.rmtree(DIST, ignore_errors=True)
    DIST.mkdir()
    if system == "Windows":
        pack_nsis(release, FROZEN, DIST / f"Actiscope-{release}-setup.exe")
    elif system == "Darwin":
        pack_dmg(release)
    else:
        pack_tar(release)
        if shutil.which("dpkg-deb"):
            pack_deb(release)
    for path in sorted(DIST.iterdir()):
        print(f"{path}: {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
