"""Running a notebook with this Python, on sockets of its own."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbconvert import HTMLExporter

CHECKOUT = Path(__file__).resolve().parents[3]
KERNEL = "study"
# As ``python -m ipykernel_launcher``, with the fewer garbage collections that every job has.
START_KERNEL = """
import gc, runpy
gc.set_threshold(100_000)
runpy.run_module("ipykernel_launcher", run_name="__main__")
"""
MAX_FOLDER_BYTES = 60
# A cluster often sets another backend, under which the executed notebook would hold no images.
INLINE_BACKEND = "module://matplotlib_inline.backend_inline"


def run_notebook(source: str, parameters: dict[str, Any], executed: str, page: str) -> None:
    # A socket's path may have about 100 bytes, which a cluster's TMPDIR can use up.
    is_long = len(os.fsencode(tempfile.gettempdir())) > MAX_FOLDER_BYTES
    with tempfile.TemporaryDirectory(dir="/tmp" if is_long else None) as folder:
        # An installed kernel's name may be missing elsewhere, or mean another Python.
        command = [sys.executable, "-c", START_KERNEL, "-f", "{connection_file}"]
        imports = [Path(source).resolve().parent, CHECKOUT / "src"]
        spec = {
            "argv": [*command, "--HistoryManager.enabled=False"],
            "display_name": KERNEL,
            "language": "python",
            "env": {
                "PYTHONPATH": os.pathsep.join(map(str, imports)),
                "IPYTHONDIR": folder,
                "MPLBACKEND": INLINE_BACKEND,
            },
        }
        Path(folder, KERNEL).mkdir()
        Path(folder, KERNEL, "kernel.json").write_text(json.dumps(spec))

        class Manager(AsyncKernelManager):
            """Kernels that start together race for TCP ports; socket files cannot clash."""

            def __init__(self, **options: Any) -> None:
                super().__init__(
                    transport="ipc",
                    ip=str(Path(folder, "socket")),
                    kernel_spec_manager=KernelSpecManager(kernel_dirs=[folder]),
                    **options,
                )

        papermill.execute_notebook(
            source,
            executed,
            parameters,
            kernel_name=KERNEL,
            language="python",
            progress_bar=False,
            request_save_on_cell_execute=False,
            start_timeout=300,
            kernel_manager_class=Manager,
        )
    exporter = HTMLExporter(mathjax_url="", require_js_url="", mermaid_js_url="")
    Path(page).write_text(exporter.from_filename(executed)[0], encoding="utf-8")
