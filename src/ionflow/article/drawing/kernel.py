"""Run a notebook with papermill, in this interpreter and without network ports."""

import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

from ionflow.files import write_files

_LONGEST_SOCKET_FOLDER = 60  # a Unix socket's whole path has room for about 100 bytes
# A kernel that lives for two seconds has no use for the debugger or the cycle collector.
_LAUNCH = """
import gc, sys
gc.disable()
sys.modules["debugpy"] = None
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()
gc.freeze()
"""


class _ThisInterpreter(KernelSpecManager):
    """Ignores the user's kernelspecs, whose `python3` may belong to any environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        command = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python", display_name="ionflow")


def run_notebook(source: Path, executed: Path, draft: Path, parameters: Mapping[str, Any]) -> None:
    """Execute `source`. `executed` appears only on success; a failed run is left as `draft`."""
    sys.modules.setdefault("black", None)  # type: ignore[arg-type]  # slow, and only cosmetic
    short_enough = len(os.fsencode(tempfile.gettempdir())) < _LONGEST_SOCKET_FOLDER
    with tempfile.TemporaryDirectory(dir=None if short_enough else "/tmp") as private:
        # Kernels that start together race for TCP ports. Sockets in a private folder cannot.
        manager = AsyncKernelManager(
            kernel_spec_manager=_ThisInterpreter(),
            transport="ipc",
            ip=f"{private}/kernel",
            connection_file=f"{private}/kernel.json",
        )
        try:
            papermill.execute_notebook(
                source,
                draft,
                parameters=dict(parameters),
                km=manager,
                # No start-up files of the user's, and no history database to share.
                extra_arguments=[f"--ipython-dir={private}", "--HistoryManager.enabled=False"],
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=300,
            )
        finally:
            if manager.has_kernel:
                run_sync(manager.shutdown_kernel)(now=True)
    write_files({executed: draft.read_bytes()})
    draft.unlink()
