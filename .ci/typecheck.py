"""Run mypy on the source, copied into the layout of the wheel: mypy cannot follow setuptools' package-dir."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        package = Path(scratch, "periodyn")
        shutil.copytree(ROOT / "periodyn", package)
        for layer in ("dsl", "compiler", "runtime", "models"):
            shutil.copytree(ROOT / layer, package / layer)
        settings = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".mypy_cache"]
        targets = sys.argv[1:] or ["-p", "periodyn"]
        return subprocess.call([sys.executable, "-m", "mypy", *settings, *targets], cwd=scratch)


if __name__ == "__main__":
    sys.exit(main())
