"""python tests/released/record.py PREPOST

Records what a release prints for commands.txt, and the studies that it saves. PREPOST is that release's command.
A recording is made once and never renewed: corrections.json lists what has been corrected since, and why.
"""

import json
import shlex
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
_PRE_POST = "--arm arm --control Placebo --baseline pre --followup post"
_WORDING = ("caution", "unavailable")


def commands():
    """By name: the words, and whether a study was saved."""
    found = {}
    for line in (FOLDER / "commands.txt").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            name, *words = shlex.split(line.replace("$PRE_POST", _PRE_POST))
            if words[0] == "analyze":
                words[1] = str(FOLDER.parent / "reference" / words[1])
            found[name.removesuffix("+")] = [*words, "--json"], name.endswith("+")
    return found


def without_wording(value):
    """Sentences may improve. Whether there is one must not change."""
    if isinstance(value, dict):
        return {key: key in _WORDING or without_wording(each) for key, each in value.items() if key != "notes"}
    return list(map(without_wording, value)) if isinstance(value, list) else value


if __name__ == "__main__":
    lines = []
    for name, (words, saves) in commands().items():
        saving = ["--save", str(FOLDER / "studies" / f"{name}.prepost")] * saves
        output = json.loads(subprocess.check_output([*shlex.split(sys.argv[1]), *words, *saving]))
        lines.append(f"{json.dumps(name)}: {json.dumps(without_wording(output))}")
    (FOLDER / "outputs.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
