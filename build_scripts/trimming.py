"""What the frozen app leaves out, and the few system libraries that it adds."""

import re
import subprocess
import sys

Entry = tuple[str, str, str]  # PyInstaller's: the name in the bundle, the source and the kind

LOOSE_PACKAGES = ("numpy", "scipy", "pandas", "statsmodels", "pyqtgraph", "narwhals", "formulaic", "patsy", "docx")

_QT_MODULES = "Network Qml Quick QuickWidgets DBus Test Sql Xml Concurrent Designer Help UiTools PrintSupport"
EXCLUDED_MODULES = [
    *(f"PySide6.Qt{name}" for name in _QT_MODULES.split()),
    # The app has no use for a network, so it carries no TLS.
    *("ssl", "_ssl", "_hashlib"),
    # Optional parts of our libraries, and development tools that they mention.
    *("tkinter", "_tkinter", "sqlite3", "readline", "curses", "pydoc_data", "setuptools", "pkg_resources", "yaml"),
    *("pytest", "_pytest", "hypothesis", "mypy", "pygments", "rich", "click", "openpyxl", "pypdf", "matplotlib", "PIL"),
    *(
        "pyqtgraph.examples",
        "pyqtgraph.opengl",
        "pyqtgraph.jupyter",
        "lxml.objectify",
        "lxml.html",
        "lxml.isoschematron",
    ),
    *("statsmodels.tsa.statespace", "statsmodels.tsa.holtwinters", "statsmodels.tsa.regime_switching"),
    *("statsmodels.tsa.exponential_smoothing", "statsmodels.tsa.stl", "statsmodels.api", "statsmodels.datasets"),
]

_UNUSED = re.compile(
    r"(?:^|/)(?:"
    r"opengl32sw\.dll|d3dcompiler_\d+\.dll|translations/|tests/|pyqtgraph/colors/maps/"
    r"|(?:lib)?Qt6?(?:Network|Qml\w*|Quick\w*|Pdf|VirtualKeyboard|EglFS\w*|EglFs\w*|Wayland\w*|WlShell\w*)\b"
    r"|plugins/(?:tls|networkinformation|generic|egldeviceintegrations|xcbglintegrations|wayland-[\w-]+"
    r"|imageformats|iconengines|platformthemes)/"
    r"|plugins/platforms/(?:lib)?q(?:eglfs|linuxfb|vnc|minimal\w*|vkkhrdisplay|wayland[\w-]*|direct2d)\b"
    r"|libqtvirtualkeyboardplugin|qtvirtualkeyboardplugin"
    r")"
)


def trimmed(entries: list[Entry]) -> list[Entry]:
    kept = [entry for entry in entries if not _UNUSED.search(entry[0].replace("\\", "/"))]
    if sys.platform != "linux" or not any(kind == "BINARY" for _, _, kind in kept):
        return kept
    # A dropped plugin leaves behind the system libraries that only it needed, all of GTK among them.
    system = [
        entry for entry in kept if entry[2] == "BINARY" and re.match(r"(?:/usr)?/lib(?:64)?/(?!python)", entry[1])
    ]
    users = [source for name, source, kind in kept if (name, source, kind) not in system and kind != "SYMLINK"]
    listing = subprocess.run(["ldd", *users], capture_output=True, text=True, check=False).stdout
    needed = set(re.findall(r"^\s*(\S+) =>", listing, re.MULTILINE))
    return [entry for entry in kept if entry not in system or entry[0] in needed or "libpython" in entry[0]]


def opengl_stubs() -> list[Entry]:
    """Qt links to these even when it draws without OpenGL. They are dispatchers, and need no driver."""
    if sys.platform != "linux":
        return []
    listing = subprocess.check_output(["/sbin/ldconfig", "-p"], text=True)
    paths = dict(reversed(re.findall(r"^\s*(\S+) \([^)]*64[^)]*\) => (\S+)", listing, re.MULTILINE)))
    return [
        (name, paths[name], "BINARY") for name in ("libGL.so.1", "libEGL.so.1", "libGLX.so.0", "libGLdispatch.so.0")
    ]
