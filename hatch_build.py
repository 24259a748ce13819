"""Builds the phone app into the wheel, so that nobody needs Node to install Fishtally."""

import os
import subprocess
import sys
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PhoneAppHook(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":
            return  # `make install` keeps a checkout's app up to date.
        search_path = [str(Path(self.root, "sync")), *filter(None, [os.getenv("PYTHONPATH")])]
        subprocess.run(
            [sys.executable, "-m", "pwa.build"],
            cwd=self.root,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
            check=True,
        )
        build_data["artifacts"].append("/server/fishtally_server/phone_app")
