"""The kind of processor that a timing ran on."""

import platform
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

# A virtual machine often gives a whole family one name, and only the numbers tell them apart.
LINUX_FIELDS = ("model name", "cpu family", "model", "CPU implementer", "CPU part")


@cache
def processor() -> str:
    if sys.platform == "darwin":
        command = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()
    info = Path("/proc/cpuinfo")
    fields = dict(re.findall(r"^(.*?)\s*: (.*)$", info.read_text(), re.M)) if info.exists() else {}
    return " / ".join(fields[name] for name in LINUX_FIELDS if name in fields) or platform.machine()
