# The one PyInstaller spec, for Windows, Linux and macOS. Run it with: python -m build_scripts build
# No onefile, which unpacks into TEMP, where group policy blocks it. No UPX, which damages Qt's plugins.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

ROOT = Path(SPECPATH).parent
SOURCES = [ROOT, ROOT / "core", ROOT / "resources"]
sys.path[:0] = map(str, SOURCES)

from build_scripts import precompiling, trimming
from prepost_core.version import __version__

RESOURCES = ROOT / "resources" / "prepost_resources"
datas = [(str(ROOT / "docs" / "user-guide.md"), "prepost_resources/help")]
datas += [
    (str(path), str(path.parent.relative_to(RESOURCES.parent)))
    for path in RESOURCES.rglob("*")
    if path.is_file() and path.suffix not in (".py", ".pyc")
]
for name in ("numpy", "scipy", "pandas", "statsmodels", "typst"):  # the report states their versions
    datas += copy_metadata(name)

analysis = Analysis(
    [str(ROOT / "build_scripts" / "launcher.py")],
    pathex=list(map(str, SOURCES)),
    datas=datas,
    # All of our modules, as some are imported by name.
    hiddenimports=[
        ".".join(path.relative_to(package.parent).with_suffix("").parts)
        for package in (ROOT / "core" / "prepost_core", ROOT / "prepost_gui")
        for path in package.rglob("[!_]*.py")
    ],
    optimize=2,  # the libraries' docstrings would take 18 MB of memory
    excludes=trimming.EXCLUDED_MODULES,
    # Loose modules are shared by the two programs. In an archive each would carry its own copy.
    module_collection_mode=dict.fromkeys(trimming.LOOSE_PACKAGES, "pyc"),
)
binaries, datas = trimming.trimmed(analysis.binaries), trimming.trimmed(analysis.datas)
binaries += trimming.opengl_stubs()
datas += precompiling.shiboken_support(Path(workpath, "shiboken"))
modules = PYZ(analysis.pure)
# These start-up hooks serve child processes and plug-in discovery. The app has neither, and they slow its start.
scripts = [script for script in analysis.scripts if not re.search("multiprocess|pkgutil", script[0])]


def version_details(name):
    if sys.platform != "win32":
        return None
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {
        "ProductName": "PrePost",
        "FileDescription": "PrePost" if name == "PrePost" else "PrePost command line",
        "ProductVersion": __version__,
        "FileVersion": __version__,
        "OriginalFilename": f"{name}.exe",
    }
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])],
    )


programs = [
    EXE(
        modules,
        scripts,
        [("O", None, "OPTION")] * 2,  # by which the libraries know that their docstrings are gone
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,
        icon=str(ROOT / "resources" / "icon.ico") if sys.platform == "win32" else None,
        version=version_details(name),
    )
    for name, console in (("PrePost", False), ("prepost-cli", True))
]
folder = COLLECT(*programs, binaries, datas, name="PrePost", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="PrePost.app",
        icon=str(ROOT / "resources" / "icon.icns"),
        bundle_identifier="org.prepost.PrePost",
        version=__version__,
        info_plist={
            "CFBundleExecutable": "PrePost",
            "LSBackgroundOnly": False,  # the console program beside it would turn this on
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": "PrePost study", "CFBundleTypeExtensions": ["prepost"], "CFBundleTypeRole": "Editor"}
            ],
        },
    )
